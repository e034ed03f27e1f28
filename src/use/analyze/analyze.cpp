// Runs the parts of an analysis, each on its own share of the time, so that one which is out of
// reach costs the others nothing.
#include "tfun/analyze.h"

#include <array>

#include "tfun/jump.h"
#include "use/analyze/avalanche.h"
#include "use/analyze/cost.h"
#include "use/analyze/parts.h"
#include "use/limits_within.h"

namespace tfun {
namespace analysis {
namespace {

/// Without a timeout: for a part that knows its cost beforehand, and for one that can only try.
constexpr double quick_seconds = 1;
constexpr double quick_trial_seconds = 0.25;
constexpr std::size_t most_walked_states = 1 << 17;

/// Half of the time that is left, or `seconds` if no timeout was given.
Budget share_of(const Budget& budget, double seconds = quick_seconds) {
  return budget.slice(budget.limits().timeout ? budget.seconds_left() / 2 : seconds);
}

template <class Find>
auto or_why_not(Find find) -> decltype(find()) {
  try {
    return find();
  } catch (const OutOfBudget& error) {
    return {.how = error.what()};
  }
}

Subject make_subject(const Function& function, const Budget& budget) {
  Subject subject{function, check(function, {.limits = limits_within(share_of(budget))}), {}};
  if (function.width() > most_analysed_bits) return subject;
  try {
    subject.over_gf2 = prove::affine_map(function.program(), share_of(budget));
  } catch (const OutOfBudget&) {
    // It is then taken for a function like any other.
  }
  return subject;
}

/// Only the low bits of a T-function are looked at, and they need no others.
Orbit walk_from(const Subject& subject, const Integer& seed, const Budget& budget) {
  const bool cut = subject.is_t_function() && subject.width() > most_analysed_bits;
  const Program program = cut ? subject.program().at(most_analysed_bits) : subject.program();
  return {program, seed, affordable(5e7, serial_cost(program), 256, most_walked_states), budget};
}

Fact<Integer> seed_period(const Subject& subject, const Orbit& orbit, const Integer& seed,
                          const Budget& budget) {
  if (subject.report.single_cycle.proved()) {
    return {power_of_two(subject.width()), Evidence::proved, "single cycle"};
  }
  if (orbit.width() == subject.width()) {
    if (const auto steps = orbit.last_return(orbit.width()))
      return {*steps, Evidence::computed, "walk"};
  }
  const Jumper jumper(subject.function, {.limits = limits_within(share_of(budget))});
  if (jumper.method() != "walk") {
    return {jumper.period(seed), Evidence::proved, std::string(jumper.method()) + " jumps"};
  }
  const Limits limits = limits_within(share_of(budget, quick_trial_seconds));
  try {
    return {period(subject.function, seed, {.limits = limits}), Evidence::computed, "walk"};
  } catch (const OutOfBudget&) {
    return {.how = "no short cut is known, and the walk is longer than --timeout allows"};
  }
}

void add_cycles(const Subject& subject, const Budget& budget, Analysis& analysis) {
  try {
    CycleStructure structure = cycle_structure(subject, share_of(budget));
    analysis.cycles = std::move(structure.cycles);
    analysis.fixed_points = std::move(structure.fixed_points);
  } catch (const OutOfBudget& error) {
    analysis.cycles.how = error.what();
    analysis.fixed_points = or_why_not([&] { return fixed_points(subject, share_of(budget)); });
  }
}

/// What was asked for by name has all the time, and is not left out in silence.
Fact<Avalanche> measure_avalanche(const Program& program, const AnalyzeOptions& options,
                                  const Budget& budget) {
  const auto measure = [&](const Budget& share) -> Fact<Avalanche> {
    const Avalanche result =
        avalanche(program, {.exact = options.exact, .samples = options.samples}, share);
    const Evidence evidence = result.bias.evidence;
    return {result, evidence, evidence == Evidence::sampled ? "random inputs" : "every input"};
  };
  if (options.exact || options.samples != 0) return measure(budget);
  return or_why_not([&] { return measure(share_of(budget, 2 * quick_seconds)); });
}

Analysis run_parts(const Function& sized, const AnalyzeOptions& options) {
  const Program& program = sized.one_word("analyze");
  Analysis result{.seed = low_bits(options.seed, program.width)};
  const Budget budget(options.limits, Budget::Work::long_by_name);
  result.avalanche = measure_avalanche(program, options, budget);
  const Subject subject = make_subject(sized, budget);
  result.report = subject.report;
  const Orbit orbit = walk_from(subject, result.seed, share_of(budget));
  result.differentiable_mod_2 =
      or_why_not([&] { return differentiability(subject, 1, share_of(budget)); });
  result.differentiable_mod_4 =
      or_why_not([&] { return differentiability(subject, 2, share_of(budget)); });
  result.relation = adjacent_bit_relation(subject, orbit);
  add_cycles(subject, budget, result);
  result.period = or_why_not([&] { return seed_period(subject, orbit, result.seed, budget); });
  add_bit_sequences(subject, orbit, options.exact, options.exact ? budget : share_of(budget),
                    result);
  return result;
}

}  // namespace
}  // namespace analysis

std::string_view name(Evidence evidence) {
  static constexpr std::array<std::string_view, 3> names{"proved", "computed", "sampled"};
  return names.at(static_cast<std::size_t>(evidence));
}

Analysis analyze(const Function& function, const AnalyzeOptions& options) {
  return analysis::run_parts(function.at_finite(options.width), options);
}

}  // namespace tfun
