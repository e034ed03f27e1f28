// The sums that decide a few neighbouring levels of a T-function.
#pragma once

#include <cstdint>
#include <optional>

#include "prove/sweep/common.h"

namespace tfun::prove::sweep {

/// The levels from `first` up to, and not including, `end`; and which sums are wanted of them.
struct Group {
  Width first = 0;
  Width end = 0;
  bool flips = false;
  bool parities = false;
};

struct LevelSums {
  /// At each level, the bit flips with the input's.
  bool flips = true;
  /// If not, and the group has one level: the least x at which it does not.
  std::uint64_t x = 0;
  /// If so, bit i is the parity of level i.
  std::uint64_t parities = 0;
};

/// How many levels from `first` on can be summed in one pass.
Width largest_group(const Program& program, Width first);

/// Throws OutOfBudget, without starting, if it cannot end in time.
LevelSums sum_levels(const Program& program, const Group& group, kernel::Jobs& jobs);

/// One thread's time for each x below 2^group.first, measured.
double seconds_per_input(const Program& program, const Group& group);

}  // namespace tfun::prove::sweep
