// `jump` and `distance`.
#include "tfun/jump.h"

#include <fmt/core.h>

#include "output.h"

namespace tfun::cli {
namespace {

/// The argument parser allows one list, so the states and the count share it.
void require_number_count(const Call& call, std::size_t wanted, std::string_view what) {
  const std::size_t given = call.texts("NUMBERS").size();
  if (given != wanted) {
    throw InputError(fmt::format("{} numbers are needed ({}), not {}", wanted, what, given));
  }
}

void print_sought(const Call& call, const Jumper& jumper, std::span<const Integer> values) {
  if (!call.json()) return print_values(call, jumper.function(), values);
  Json answer = json_header(jumper.function());
  answer["method"] = jumper.method();
  answer["values"] = to_json(values);
  print_json(answer);
}

std::vector<Option> jump_options() {
  return {function_argument,
          {"NUMBERS", "", "X N: the state, one number a word, then the steps (negative to go back)",
           Option::Times::at_least_once}};
}

int run_jump(const Call& call) {
  const Jumper jumper(call.function(), {.limits = call.limits()});
  const std::size_t words = jumper.function().inputs().size();
  require_number_count(call, words + 1, "the state, then the steps");
  std::vector<std::string> texts = call.texts("NUMBERS");
  const Integer steps = Call({{"N", {texts.back()}}}).number("N");
  texts.pop_back();
  const std::vector<Integer> x = Call({{"X", texts}}).words("X", jumper.function());
  print_sought(call, jumper, jumper.jump(x, steps));
  return status::answered;
}

std::vector<Option> distance_options() {
  return {function_argument,
          {"NUMBERS", "", "X Y: two states, one number a word", Option::Times::at_least_once}};
}

int run_distance(const Call& call) {
  const Jumper jumper(call.function(), {.limits = call.limits()});
  const std::size_t words = jumper.function().inputs().size();
  require_number_count(call, 2 * words, "two states");
  const std::vector<Integer> states = call.words("NUMBERS", jumper.function());
  const Integer steps =
      jumper.distance(std::span(states).first(words), std::span(states).last(words));
  print_sought(call, jumper, {&steps, 1});
  return status::answered;
}

const Command jump_command({"jump", 40, "The state N steps after X, or before it",
                            "tfun jump 'x + (x*x | 5)' -w 64 1 '2**63 - 1'", jump_options,
                            run_jump});

const Command distance_command({"distance", 41, "The steps from X to Y",
                                "tfun distance 'x + (x*x | 5)' -w 64 1 2", distance_options,
                                run_distance});

}  // namespace
}  // namespace tfun::cli
