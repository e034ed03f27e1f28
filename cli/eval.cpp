#include <fmt/core.h>

#include "output.h"

namespace tfun::cli {
namespace {

std::vector<Option> eval_options() {
  return {function_argument,
          {"X", "", "Inputs; for a function of several words, one number a word",
           Option::Times::at_least_once}};
}

int run_eval(const Call& call) {
  const Function f = call.function().at_finite();
  const std::vector<Integer> words = call.words("X", f);
  const std::size_t arity = f.inputs().size();
  if (words.size() % arity != 0) {
    throw InputError(fmt::format("the function takes {} words at a time, and {} were given", arity,
                                 words.size()));
  }
  std::vector<Integer> values;
  for (std::size_t i = 0; i < words.size(); i += arity) {
    for (const Integer& value : f(std::span(words).subspan(i, arity))) values.push_back(value);
  }
  print_values(call, f, values);
  return status::answered;
}

const Command eval_command({"eval", 20, "The function's values",
                            "tfun eval 'x + (x*x | 5)' -w 32 1 0xff", eval_options, run_eval});

}  // namespace
}  // namespace tfun::cli
