// Steps in which no structure is found. A step alone is still far easier than its whole program.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <memory>

#include "core/evaluator.h"
#include "kernel/kernel.h"
#include "prove/probe.h"
#include "prove/steps/rules.h"
#include "prove/techniques.h"

namespace tfun::prove::steps {
namespace {

/// The step without its list of parameters, if it reads none of them.
std::optional<Program> without_parameters(const Program& step) {
  const auto is_parameter = [](const Node& node) { return node.op == Op::parameter; };
  if (std::any_of(step.nodes.begin(), step.nodes.end(), is_parameter)) return std::nullopt;
  Program result = step;
  result.parameters.clear();
  return result;
}

std::vector<std::uint64_t> all_values(const Program& step) {
  // Up to here, compiling a kernel takes longer than it saves.
  constexpr Width widest_interpreted = 8;
  std::vector<std::uint64_t> values(std::size_t{1} << step.width);
  if (step.width > widest_interpreted) {
    kernel::Kernel(step).range(0, values);
  } else {
    Evaluator f(step);
    for (std::uint64_t x = 0; x < values.size(); ++x) values[x] = f.word(x);
  }
  return values;
}

/// Sorting by swaps takes an odd number of them.
bool is_odd_permutation(std::vector<std::uint64_t> values) {
  bool odd = false;
  for (std::uint64_t x = 0; x < values.size(); ++x) {
    for (; values[x] != x; odd = !odd) std::swap(values[x], values[values[x]]);
  }
  return odd;
}

}  // namespace

std::optional<Solution> by_table(const Program& step, Goal goal) {
  // It cannot be stopped midway, so it is kept to a fraction of a second.
  constexpr std::size_t most_work = std::size_t{1} << 27;
  if (step.width > widest_tabulated_step || step.nodes.size() << step.width > most_work) {
    return std::nullopt;
  }
  const std::optional<Program> plain = without_parameters(step);
  if (!plain) return std::nullopt;
  const std::vector<std::uint64_t> values = all_values(*plain);
  const std::string subject = fmt::format("a map of {} values", values.size());
  const std::uint64_t none = values.size();
  std::vector<std::uint64_t> sources(values.size(), none);
  for (std::uint64_t x = 0; x < values.size(); ++x) {
    const std::uint64_t earlier = std::exchange(sources[values[x]], x);
    if (earlier != none) return Solution::no(subject + " with a repeated output", earlier, x);
  }
  Solution solution = Solution::yes(subject + " whose outputs all differ");
  if (goal == Goal::sign) solution.odd = step.parameters.empty() && is_odd_permutation(values);
  if (goal == Goal::inverse) {
    StepBuilder b(step);
    b.add_formula(b.lookup(std::make_shared<ArrayLookup>(std::move(sources), step.width), b.word()),
                  solution.inverse);
  }
  return solution;
}

std::optional<Solution> by_probes(const Program& step, const Budget& budget) {
  const Width width = step.width;
  std::vector<Integer> probes{0, 1, 2, 3, mask(width) / 3};
  for (Width distance = 0; distance < std::min(width, Width{8}); ++distance) {
    probes.push_back(power_of_two(width - 1 - distance));
  }
  Evaluator f(step);
  std::map<Integer, Integer> sources;
  for (const Integer& probe : probes) {
    budget.enforce("probing a step");
    for (const Integer& x : {low_bits(probe, width), low_bits(~probe, width)}) {
      const Integer& first = sources.try_emplace(f(x), x).first->second;
      if (first != x) return Solution::no("a map with a repeated output", first, x);
    }
  }
  return std::nullopt;
}

Solution by_search(const Program& step, const Budget& budget) {
  // SAT settles most steps at once or never, and a sweep has a cost that it knows beforehand.
  constexpr double first_try_seconds = 0.5;
  const std::optional<Program> plain = without_parameters(step);
  Finding finding;
  if (plain && step.width <= 64) {
    const Width birthday = std::min(step.width / 2 + 2, Width{18});
    if (std::optional<Witness> collision = probe_collision(*plain, birthday, budget)) {
      return {Verdict::no, "a map with a repeated output", *std::move(collision)};
    }
    finding = permutation_by_sat(step, budget.slice(first_try_seconds));
    if (finding.verdict == Verdict::unknown) finding = permutation_by_sweep(*plain, budget);
  }
  if (finding.verdict == Verdict::unknown) {
    finding = permutation_by_sat(step, budget.slice(0.75 * budget.seconds_left()));
  }
  return Solution::from(finding, "a map");
}

}  // namespace tfun::prove::steps
