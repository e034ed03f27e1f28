// Each technique takes over at the level where the last one stopped.
#include "prove/choose_levels.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/builder.h"
#include "core/simplify.h"
#include "prove/collision.h"
#include "prove/conditions/conditions.h"
#include "prove/sat/parity.h"
#include "prove/witness.h"

namespace tfun::prove {
namespace {

/// Where all widths are undecided, this is the width that the finite techniques go for.
constexpr Width fallback_width = 64;
/// Sweeping this far takes microseconds, and refutes most functions before a circuit is built.
constexpr Width instant_sweep_width = 14;
/// Half of all functions fail at any given level, so the cheap levels refute nearly every one.
constexpr double seconds_for_low_levels = 0.25;

std::string joined_reasons(const std::vector<std::string>& reasons) {
  std::string text;
  for (const std::string& reason : reasons) text += (text.empty() ? "" : "; ") + reason;
  return text;
}

std::string describe_levels(Property property, const std::string& method, Width from, Width to) {
  const std::string bits =
      to == every_level ? (from == 0 ? "every bit i" : fmt::format("every bit i from {} on", from))
                        : fmt::format("each bit i from {} to {}", from, to - 1);
  return property == Property::permutation
             ? fmt::format(
                   "{}: {} of the output flips with bit i of the input, whatever the lower bits "
                   "are",
                   method, bits)
             : fmt::format(
                   "{}: {} of the output is set at an odd number of the inputs below 2^i, so it "
                   "joins the two copies of the cycle below it into one",
                   method, bits);
}

}  // namespace

Width LevelChooser::goal() const {
  return program_.width == all_widths ? every_level : program_.width;
}

bool LevelChooser::is_open(const Progress& progress, Width goal) const {
  budget_.throw_if_interrupted();
  return !progress.levels.refuted && progress.levels.proved < goal;
}

Program LevelChooser::finite() const {
  return program_.width == all_widths ? simplify(program_.at(fallback_width)) : program_;
}

Budget LevelChooser::sweep_budget() const {
  // No processor sweeps faster than this; the sweep itself measures its rate.
  constexpr double operations_a_second = 1e11;
  const double least_seconds = std::ldexp(static_cast<double>(program_.nodes.size()),
                                          static_cast<int>(std::min<Width>(goal(), 1000))) /
                               operations_a_second;
  const bool may_end =
      program_.width != all_widths && least_seconds < budget_.seconds_left() * budget_.threads();
  return may_end || (method_ == Method::sweep && std::isfinite(budget_.seconds_left()))
             ? budget_
             : budget_.slice(seconds_for_low_levels);
}

void LevelChooser::record(Progress& progress, Property property, const std::string& method,
                          const Levels& levels) const {
  const Width from = progress.levels.proved;
  if (!levels.reason.empty()) progress.reasons.push_back(levels.reason);
  if (levels.proved < from || (levels.proved == from && !levels.refuted)) return;
  if (levels.proved > from)
    progress.explanation.push_back(
        describe_levels(property, method, from, std::min(levels.proved, goal())));
  progress.levels = levels;
  progress.method = method;
}

void LevelChooser::descend_into(Progress& progress, Property property) {
  if (!program_.is_t_by_syntax()) {
    progress.reasons.emplace_back("the descent needs a function that is written in T-operators");
  } else if (!program_.parameters.empty()) {
    record(progress, property, "descent", for_every_value(program_, property, budget_));
  } else {
    if (!descent_) descent_ = descend(program_, budget_);
    record(progress, property, "descent",
           property == Property::permutation ? descent_->bijective
                                             : both(bijective_, descent_->transitive_if_bijective));
    for (const std::string& rule : descent_->rules) progress.explanation.push_back("used: " + rule);
  }
}

LevelChooser::Progress LevelChooser::bijective() {
  constexpr Property property = Property::permutation;
  Progress progress;
  if (allows(Method::descent)) descend_into(progress, property);
  if (is_open(progress, goal()) && allows(Method::sat)) {
    // Where a sweep may still end in time, it is left half of it.
    const bool shares = method_ == Method::automatic && goal() <= 40;
    const Budget budget =
        shares ? budget_.slice(std::min(budget_.seconds_left() / 2, 5.0)) : budget_;
    record(progress, property, "sat", bijective_by_sat(program_, progress.levels.proved, budget));
  }
  if (is_open(progress, finite().width) && allows(Method::sweep)) {
    if (!program_.parameters.empty()) {
      progress.reasons.emplace_back("a sweep needs a value for each parameter");
    } else if (method_ == Method::sweep && wants_cycle_) {
      const Descent sweep = both_by_sweep(finite(), 0, 0, sweep_budget());
      record(progress, property, "sweep", sweep.bijective);
      swept_ = sweep.transitive;
    } else {
      record(progress, property, "sweep",
             bijective_by_sweep(finite(), progress.levels.proved, sweep_budget()));
    }
  }
  return progress;
}

LevelChooser::Progress LevelChooser::transitive() {
  constexpr Property property = Property::single_cycle;
  Progress progress;
  if (allows(Method::descent)) descend_into(progress, property);
  if (program_.width == all_widths && program_.parameters.empty() && allows(Method::descent) &&
      is_open(progress, fallback_width)) {
    // At one width, a constant that is no rational is a number like any other.
    Levels levels = both(bijective_, descend(finite(), budget_).transitive_if_bijective);
    levels.reason.clear();
    record(progress, property, "descent", levels);
  }
  const Width reach = std::min(bijective_.proved, finite().width);
  const auto bijection = [&] {
    return reach == program_.width ? program_ : simplify(program_.at(reach));
  };
  const auto sweep = [&](const Program& program) {
    if (!is_open(progress, program.width) || !program_.parameters.empty()) return;
    record(progress, property, "sweep",
           transitive_by_sweep(program, progress.levels.proved, sweep_budget()));
  };
  if (is_open(progress, std::min(reach, instant_sweep_width)) && method_ == Method::automatic) {
    sweep(simplify(program_.at(std::min(reach, instant_sweep_width))));
  }
  if (is_open(progress, reach) && allows(Method::sat)) {
    record(progress, property, "circuit",
           transitive_by_rewriting(bijection(), progress.levels.proved,
                                   budget_.slice(budget_.seconds_left() / 4)));
  }
  if (swept_) {
    record(progress, property, "sweep", *swept_);
  } else if (is_open(progress, reach) && allows(Method::sweep)) {
    sweep(bijection());
  }
  if (!progress.levels.refuted && bijective_.refuted &&
      progress.levels.proved == bijective_.proved) {
    progress.levels = bijective_;
  }
  if (!progress.levels.refuted && !bijective_.refuted &&
      progress.levels.proved >= bijective_.proved && bijective_.proved < goal()) {
    progress.reasons.emplace_back("it is not known to be a permutation at larger widths");
  }
  return progress;
}

Finding LevelChooser::conclusion(const Progress& progress) const {
  Finding finding{.method = progress.method, .explanation = progress.explanation};
  if (!progress.levels.refuted && progress.levels.proved >= goal()) {
    finding.verdict = Verdict::yes;
    if (!program_.parameters.empty())
      finding.explanation.emplace_back("this holds for every value of the parameters");
    return finding;
  }
  finding.holds_up_to = progress.levels.proved;
  if (progress.levels.refuted) {
    finding.verdict = Verdict::no;
  } else if (!progress.reasons.empty()) {
    finding.reason = joined_reasons(progress.reasons);
  } else {
    finding.reason = progress.method.empty()
                         ? "the method that was asked for does not answer this question"
                         : "a sweep cannot cover all widths";
  }
  return finding;
}

Witness LevelChooser::collision(const Levels& levels) const {
  const Width level = levels.proved;
  Witness witness{.width = level + 1,
                  .x = {levels.x},
                  .y = {levels.x + power_of_two(level)},
                  .parameters = levels.parameters};
  if (program_.width == all_widths) return witness;
  // The verdict stands without it, so lifting the witness may have a moment even if time is up.
  Limits limits = budget_.limits();
  limits.timeout = std::clamp(budget_.seconds_left(), 1.0, 60.0);
  try {
    const auto [x, y] =
        extend_collision(program_, levels.parameters, levels.x, level, Budget(limits));
    return {.width = program_.width, .x = {x}, .y = {y}, .parameters = levels.parameters};
  } catch (const OutOfBudget&) {
    return witness;
  }
}

Finding LevelChooser::permutation() {
  const Progress progress = bijective();
  bijective_ = progress.levels;
  Finding finding = conclusion(progress);
  if (finding.refuted()) {
    const Width level = bijective_.proved;
    finding.witness = collision(bijective_);
    finding.explanation.push_back(fmt::format(
        "{0}: bit {1} of the output is the same at {2} and at {3}, which differ in bit {1} alone",
        progress.method, level, to_hex(bijective_.x), to_hex(bijective_.x + power_of_two(level))));
  }
  return finding;
}

Finding LevelChooser::single_cycle(const Finding& permutation) {
  const Progress progress = transitive();
  Finding finding = conclusion(progress);
  const Width level = progress.levels.proved;
  const bool fails_as_permutation =
      permutation.refuted() && (!finding.refuted() || level == bijective_.proved);
  if (fails_as_permutation) {
    if (!finding.refuted()) finding.holds_up_to.reset();
    finding.verdict = Verdict::no;
    finding.method = permutation.method;
    finding.reason.clear();
    finding.witness = permutation.witness;
    finding.explanation.emplace_back("a single cycle must be a permutation");
  } else if (finding.refuted() && level >= bijective_.proved) {
    finding.explanation.push_back(
        fmt::format("{}: bit {} either does not flip or has even parity", progress.method, level));
  } else if (finding.refuted()) {
    finding.witness = {.kind = Witness::Kind::parity,
                       .width = level + 1,
                       .bits = level,
                       .parameters = progress.levels.parameters};
    if (const Integer period = power_of_two(level); is_walkable(program_, period)) {
      finding.witness = {.kind = Witness::Kind::cycle,
                         .width = level + 1,
                         .x = {0},
                         .period = period,
                         .parameters = progress.levels.parameters};
    }
    finding.explanation.push_back(
        fmt::format("{0}: bit {1} of the output is set at an even number of the inputs below "
                    "2^{1}, so from that bit on there are at least two cycles",
                    progress.method, level));
  }
  return finding;
}

}  // namespace tfun::prove
