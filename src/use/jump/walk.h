// Walking: the method for a function that has no short cut, and the first part of the others.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "use/jump/method.h"

namespace tfun::seek {

struct WalkGoal {
  /// States count as equal if their words agree in so many low bits.
  Width bits = 0;
  /// Stop after so many steps.
  std::optional<Integer> steps{};
  /// Stop at this state.
  const State* target = nullptr;
};

/// Where a walk stopped: at its goal, or where it had gone round a cycle.
struct WalkEnd {
  State state;
  std::uint64_t steps = 0;
  /// If not 0, the walk was at this state so many steps before, and at no time since.
  std::uint64_t cycle = 0;
};

class Walker final : public Method {
 public:
  /// `excuse` says why the function has to be walked, for the message if that takes too long.
  Walker(const Function& function, std::string excuse);

  [[nodiscard]] std::string_view name() const override { return "walk"; }
  State jump(const State& x, const Integer& steps, const Budget& budget) override;
  std::optional<Integer> distance(const State& from, const State& to,
                                  const Budget& budget) override;
  Integer period(const State& seed, const Budget& budget) override;

  WalkEnd walk(const State& from, const WalkGoal& goal, const Budget& budget);
  Stepper& stepper() { return stepper_; }

 private:
  void check_pace(const WalkGoal& goal, std::uint64_t steps, double seconds,
                  const Budget& budget) const;
  std::optional<State> walk_back(const State& x, const Integer& steps, const Budget& budget);

  Function function_;
  Stepper stepper_;
  std::string excuse_;
};

}  // namespace tfun::seek
