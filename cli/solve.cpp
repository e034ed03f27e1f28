#include "tfun/solve.h"

#include <fmt/core.h>

#include "output.h"

namespace tfun::cli {
namespace {

constexpr std::string_view irregular_condition = "too irregular to state; --emit writes it as code";

std::vector<Option> solve_options() {
  return {
      function_argument,
      {"--for", "PROPERTY", "permutation or single-cycle", Option::Times::required},
      {"--examples", "N", "Show so many values that satisfy the condition"},
      {"--emit", "", "Write the condition as a predicate"},
      {"--to", "LANGUAGE", "For --emit: c (the default) or python"},
  };
}

Json solution_json(const Function& f, const Solution& solution,
                   const std::vector<Assignment>& examples) {
  Json json = json_header(f);
  json["condition"] = solution.condition.empty() ? irregular_condition : solution.condition;
  json["count"] = to_hex(solution.count);
  json["count_width"] = solution.count_width;
  json["exact"] = solution.exact;
  if (solution.exact_up_to) json["exact_up_to"] = *solution.exact_up_to;
  if (!solution.sufficient.empty()) json["sufficient"] = solution.sufficient;
  if (!solution.exact) json["reason"] = solution.reason;
  for (const Assignment& example : examples) json["examples"].push_back(to_json(example));
  return json;
}

std::string count_text(const Integer& count) {
  if (count < 1'000'000) return count.get_str();
  const mp_bitcnt_t twos = mpz_scan1(count.get_mpz_t(), 0);
  const Integer odd = count >> twos;
  if (odd == 1) return fmt::format("2^{}", twos);
  return odd < 1'000'000 && twos > 8 ? fmt::format("{} * 2^{}", odd.get_str(), twos)
                                     : to_hex(count);
}

void print_solution(const Solution& solution, const std::vector<Assignment>& examples) {
  const auto line = [](std::string_view label, std::string_view text) {
    fmt::print("{:<14}{}\n", label, text);
  };
  const std::string_view label =
      solution.property == Property::permutation ? "permutation" : "single cycle";
  const std::string condition(solution.condition.empty() ? irregular_condition
                                                         : solution.condition);
  if (solution.always() || solution.never()) {
    line(label, solution.never() ? "never" : "always");
  } else if (solution.exact) {
    line(label, "iff " + condition);
  } else {
    line(label, condition == "True" ? "unknown: no value is ruled out" : "only if " + condition);
    if (solution.exact_up_to)
      line("", fmt::format("this is exact at {} bits, and only necessary beyond",
                           *solution.exact_up_to));
    if (!solution.sufficient.empty()) line("", "it is proved if " + solution.sufficient);
    line("", solution.reason);
  }
  line("count", fmt::format("{} at {} bits", count_text(solution.count), solution.count_width));
  for (const Assignment& example : examples) {
    std::string text;
    for (const auto& [name, value] : example)
      text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", name, to_hex(value));
    line("example", text);
  }
}

int run_solve(const Call& call) {
  const SolveOptions options{.property = parse_property(call.text("--for")),
                             .limits = call.limits()};
  const bool emits = call.has("--emit") || call.has("--to");
  const Language language = parse_language(call.text("--to", "c"));
  const Function f = call.function();
  if (!call.json()) print_reading(f, emits ? stderr : stdout);
  const Solution solution = solve(f, options);
  const std::vector<Assignment> examples = solution.examples(call.count("--examples"));
  if (call.json()) {
    Json json = solution_json(f, solution, examples);
    if (emits) json["code"] = solution.predicate(language);
    print_json(json);
  } else if (emits) {
    fmt::print("{}", solution.predicate(language));
  } else {
    print_solution(solution, examples);
  }
  const bool learned_nothing = !solution.exact && !solution.exact_up_to &&
                               solution.condition == "True" && solution.sufficient.empty();
  return learned_nothing ? status::unknown : status::answered;
}

const Command solve_command({"solve", 70, "The exact condition on the parameters",
                             "tfun solve 'x + (x*x | C)' --for single-cycle", solve_options,
                             run_solve});

}  // namespace
}  // namespace tfun::cli
