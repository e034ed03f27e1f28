// Each state is compared with the first, which a permutation comes back to, and with the one at the
// last power of two of steps (Brent's method), which any orbit comes back to in the end. Once the
// cycle's length is known, a jump of any size needs less than one more lap.
#include "use/jump/walk.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <utility>

#include "tfun/invert.h"
#include "use/limits_within.h"

namespace tfun::seek {
namespace {

/// A walk that is far too long goes on for this time all the same, in case its cycle is short.
constexpr double seconds_to_try = 0.5;
/// A cycle is shorter than this share of the states about once in so many times.
constexpr double hopeless_ratio = 16;

double as_double(const Integer& number) {
  return bit_length(number) > 1000 ? HUGE_VAL : number.get_d();
}

}  // namespace

Walker::Walker(const Function& function, std::string excuse)
    : function_(function), stepper_(function), excuse_(std::move(excuse)) {}

/// Throws if the time is up, or if it is plain that it will be. A target may be anywhere, so the
/// search for one takes all the time that there is.
void Walker::check_pace(const WalkGoal& goal, std::uint64_t steps, double seconds,
                        const Budget& budget) const {
  budget.throw_if_interrupted();
  const double states = std::exp2(static_cast<double>(goal.bits * stepper_.words()));
  const double most = goal.steps ? std::min(states, as_double(*goal.steps)) : states;
  const double share = static_cast<double>(steps) / most;
  const double left = budget.seconds_left();
  const bool hopeless = goal.target == nullptr && seconds > seconds_to_try &&
                        seconds / share > hopeless_ratio * (seconds + left);
  if (left > 0 && !hopeless) return budget.progress("walking", std::min(share, 0.99));
  throw OutOfBudget(fmt::format(
      "{}; the walk met {} in {} steps, and could take about {}, more than --timeout allows",
      excuse_, goal.target != nullptr ? "neither the target nor a cycle" : "no cycle", steps,
      describe_seconds(std::max(seconds, seconds / share))));
}

WalkEnd Walker::walk(const State& from, const WalkGoal& goal, const Budget& budget) {
  const auto start = std::chrono::steady_clock::now();
  const std::uint64_t last = goal.steps && goal.steps->fits_ulong_p() ? goal.steps->get_ui() : ~0UL;
  WalkEnd end{from};
  State anchor = from;
  std::uint64_t anchor_steps = 0;
  const std::array<const State*, Stepper::max_marks> marks{
      &from, &anchor, goal.target != nullptr ? goal.target : &from};
  while (end.steps < last) {
    const std::uint64_t next_anchor = std::max<std::uint64_t>(16, 2 * anchor_steps);
    const std::uint64_t most = std::min(stepper_.pace(), std::min(last, next_anchor) - end.steps);
    end.steps += stepper_.run_until(end.state, most, marks, goal.bits);
    if (agree(end.state, from, goal.bits)) {
      end.cycle = end.steps;
    } else if (agree(end.state, anchor, goal.bits)) {
      end.cycle = end.steps - anchor_steps;
    }
    if (end.cycle != 0 || end.steps == last || agree(end.state, *marks[2], goal.bits)) break;
    if (end.steps == next_anchor) {
      anchor = end.state;
      anchor_steps = end.steps;
    }
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    check_pace(goal, end.steps, spent.count(), budget);
  }
  return end;
}

/// Nothing if going round forwards is the shorter way, or the only one.
std::optional<State> Walker::walk_back(const State& x, const Integer& steps, const Budget& budget) {
  if (function_.is_modular() || stepper_.words() != 1) return std::nullopt;
  // A step back may cost an evaluation for each bit.
  if (bit_length(steps * stepper_.bits()) > std::min<Width>(stepper_.bits(), 40)) {
    return std::nullopt;
  }
  const Inverse inverse(function_, {.limits = limits_within(budget)});
  Integer state = x[0];
  for (std::uint64_t done = 0, all = steps.get_ui(); done < all; ++done) {
    if (budget.exhausted())
      budget.enforce(fmt::format("{}; after {} steps back the walk", excuse_, done));
    state = inverse(state);
    if (state == x[0]) all = done + 1 + all % (done + 1);
  }
  return State{state};
}

State Walker::jump(const State& x, const Integer& steps, const Budget& budget) {
  WalkGoal goal{.bits = stepper_.bits()};
  if (steps >= 0) {
    goal.steps = steps;
  } else if (std::optional<State> earlier = walk_back(x, -steps, budget)) {
    return *std::move(earlier);
  }
  WalkEnd end = walk(x, goal, budget);
  if (end.cycle != 0) {
    const Integer rest = steps - end.steps;
    stepper_.advance(end.state, mpz_fdiv_ui(rest.get_mpz_t(), end.cycle), budget);
  }
  return end.state;
}

std::optional<Integer> Walker::distance(const State& from, const State& to, const Budget& budget) {
  const WalkEnd end = walk(from, {.bits = stepper_.bits(), .target = &to}, budget);
  if (end.state != to) return std::nullopt;
  return end.steps;
}

Integer Walker::period(const State& seed, const Budget& budget) {
  return walk(seed, {.bits = stepper_.bits()}, budget).cycle;
}

}  // namespace tfun::seek
