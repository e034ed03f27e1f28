// The condition on a T-function's parameters, width by width.
#pragma once

#include <vector>

#include "prove/conditions/space.h"
#include "tfun/check.h"

namespace tfun::prove::conditions {

struct Ladder {
  /// For the widths 1, 2, ….
  std::vector<Bounds> rungs{};
  /// What is sure at the last rung is sure at every larger width.
  bool settled = false;

  /// `width` may be all_widths.
  [[nodiscard]] Bounds at(Width width) const;
  /// The largest width, of those that have a rung, up to which the condition is exact.
  [[nodiscard]] Width exact_up_to() const;
  /// Adds the next width, at which `level` must hold too.
  void climb(const Bounds& level) { rungs.push_back(rungs.empty() ? level : rungs.back() & level); }
};

struct Question {
  const Space& space;
  Property property;
  /// Or all_widths.
  Width width;
  /// Whether it is enough to find one value that fails.
  bool stop_at_failure = false;

  /// Whether `ladder` is all that was asked for.
  [[nodiscard]] bool is_answered(const Ladder& ladder) const;
};

// Each takes a T-function by syntax, and returns as much as it had when it ran out of budget.

/// The descent, with decision diagrams for its bits.
Ladder ladder_by_descent(const Program& program, const Question& question);
/// The criteria themselves, on diagrams in the parameters and the input. Always exact, and with a
/// product of two varying values good for a dozen bits.
Ladder ladder_by_circuit(const Program& program, const Question& question);
/// Both, and the descent on the reduced program.
Ladder best_ladder(const Program& program, const Question& question);

}  // namespace tfun::prove::conditions
