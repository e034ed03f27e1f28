// The 2-adic digits of constants, and the moment from which a level-by-level process repeats.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/word.h"

namespace tfun::prove::descent {

/// A rational's digits are periodic from the length of its numerator on.
class Digits {
 public:
  Digits(std::span<const Rational> constants, Width horizon);

  /// `level` is at most the horizon, unless period() is not 0.
  [[nodiscard]] bool at(std::size_t constant, Width level) const;
  /// From start() on, all the digits repeat with this period; 0 if it is too long to be of use.
  [[nodiscard]] Width period() const { return period_; }
  [[nodiscard]] Width start() const { return start_; }

 private:
  std::vector<Integer> digits_;
  Width start_ = 0;
  Width period_ = 1;
};

/// Brent's search for a state that comes back with the digits in the same phase.
template <class State>
class Repetition {
 public:
  /// Levels below `start` are not compared.
  Repetition(Width start, Width phase) : next_save_(start), phase_(phase) {}

  /// Call at each level in turn; `make()` gives its state. Returns the period, once there is one.
  template <class Make>
  std::optional<Width> found(Width level, Make make) {
    if (phase_ == 0 || (saved_ ? (level - saved_level_) % phase_ != 0 : level < next_save_)) {
      return std::nullopt;
    }
    State state = make();
    if (saved_ && state == *saved_) return level - saved_level_;
    if (level >= next_save_) {
      next_save_ = level + (saved_ ? 2 * (level - saved_level_) : 2 * phase_);
      saved_level_ = level;
      saved_ = std::move(state);
    }
    return std::nullopt;
  }

 private:
  std::optional<State> saved_;
  Width saved_level_ = 0;
  Width next_save_;
  Width phase_;
};

}  // namespace tfun::prove::descent
