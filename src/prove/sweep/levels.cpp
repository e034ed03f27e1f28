// A T-function's levels, by evaluating it everywhere.
//
// A T-function is a permutation iff, at each level i, bit i of its value flips between x and
// x + 2^i for every x < 2^i. It is then a single cycle iff that bit is set at an odd number of
// those x. Both are sums over a range: they need no memory and no orbit, so they spread over lanes,
// threads and ranks alike. Level i reads the low i + 1 bits only, so the program is narrowed to
// those, whatever its own width.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "prove/descent.h"
#include "prove/sweep/level_sums.h"

namespace tfun::prove {
namespace sweep {
namespace {

/// Climbs the levels with both properties, each for as long as it is open.
class Ascent {
 public:
  Ascent(const Program& program, Width bijective_from, Width transitive_from, const Budget& budget)
      : program_(program),
        budget_(budget),
        jobs_(budget, program, job_settings),
        top_(std::min<Width>(program.width, 64)) {
    found_.bijective.proved = bijective_from;
    found_.transitive.proved = transitive_from;
  }

  Descent climb() && {
    for (Group group = next_group(); group.flips || group.parities; group = next_group()) {
      try {
        record(group, sum_levels(program_, group, jobs_));
      } catch (const OutOfBudget&) {
        // Its lower levels may still fit.
        if (split(group)) continue;
        give_up(group);
        break;
      }
    }
    return found_;
  }

 private:
  [[nodiscard]] bool is_open(const Levels& levels) const {
    return !found_.bijective.refuted && !levels.refuted && levels.proved < top_;
  }

  /// Groups are counted down from the top, where nearly all the work is.
  [[nodiscard]] Group next_group() const {
    Width first = top_;
    for (const Levels* levels : {&found_.bijective, &found_.transitive}) {
      if (is_open(*levels)) first = std::min(first, levels->proved);
    }
    if (first == top_) return {};
    const Width most = first < one_by_one_until_ ? 1 : largest_group(program_, first);
    const Width end = first + 1 + (top_ - first - 1) % most;
    const auto wants = [&](const Levels& levels) { return is_open(levels) && levels.proved < end; };
    return {first, end, wants(found_.bijective), wants(found_.transitive)};
  }

  /// Has the group's levels swept again, one by one. False if it has only one.
  bool split(const Group& group) {
    one_by_one_until_ = group.end;
    return group.end > group.first + 1;
  }

  void record(const Group& group, const LevelSums& sums) {
    if (!sums.flips) {
      // The sweep stopped at the first failure, which need not be at the lowest level that fails.
      if (!split(group)) found_.bijective = {.proved = group.first, .refuted = true, .x = sums.x};
      return;
    }
    if (group.flips) found_.bijective.proved = group.end;
    Levels& cycle = found_.transitive;
    while (group.parities && !cycle.refuted && cycle.proved < group.end) {
      cycle.refuted = (sums.parities & two_to(cycle.proved)) == 0;
      if (!cycle.refuted) ++cycle.proved;
    }
  }

  /// The cost of the rest is that of the level at hand, doubled for each level above it.
  void give_up(const Group& group) {
    const int width = static_cast<int>(program_.width);
    const double seconds = std::ldexp(seconds_per_input(program_, group), width) * 4 / 7 /
                           budget_.threads() / jobs_.ranks();
    const std::string reason =
        fmt::format("the sweep got to {} bits; at {} it would take {}{}", group.first, width,
                    seconds > 1e300 ? "" : "about ", describe_seconds(seconds));
    for (Levels* levels : {&found_.bijective, &found_.transitive}) {
      if (!levels->refuted && levels->proved < program_.width) levels->reason = reason;
    }
  }

  const Program& program_;
  const Budget& budget_;
  kernel::Jobs jobs_;
  Width top_;
  Descent found_{};
  Width one_by_one_until_ = 0;
};

}  // namespace
}  // namespace sweep

Descent both_by_sweep(const Program& program, Width bijective_from, Width transitive_from,
                      const Budget& budget) {
  return sweep::Ascent(program, bijective_from, transitive_from, budget).climb();
}

Levels bijective_by_sweep(const Program& program, Width from, const Budget& budget) {
  return both_by_sweep(program, from, program.width, budget).bijective;
}

Levels transitive_by_sweep(const Program& program, Width from, const Budget& budget) {
  return both_by_sweep(program, program.width, from, budget).transitive;
}

}  // namespace tfun::prove
