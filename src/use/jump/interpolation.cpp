// Chooses between an orbit's closed form and a walk: what is near, or in the orbit's tail, is
// walked to.
#include "use/jump/interpolation.h"

#include <fmt/core.h>

#include <algorithm>

namespace tfun::seek {
namespace {

/// Smaller pieces than this are too many to visit, so they are no better than none.
constexpr Width max_radius = 40;

}  // namespace

bool Interpolation::suits(const Pieces& pieces, Width width) {
  return working_radius(pieces) + 2 <= width && pieces.radius <= max_radius;
}

Interpolation::Interpolation(const Function& function, const Pieces& pieces)
    : pieces_(pieces),
      walker_(function,
              fmt::format("the function is a polynomial only where the low {} bits are fixed, so "
                          "seeking in it starts with a walk",
                          working_radius(pieces))),
      balls_(power_of_two(working_radius(pieces) * function.inputs().size())) {}

const Orbit* Interpolation::orbit_of(const State& seed, const Budget& budget) {
  if (!last_orbit_ || last_orbit_->seed() != seed) {
    last_orbit_ = Orbit::find(walker_, pieces_, seed, budget);
  }
  return last_orbit_ ? &*last_orbit_ : nullptr;
}

State Interpolation::jump(const State& x, const Integer& steps, const Budget& budget) {
  const Width width = walker_.stepper().bits();
  const bool is_near = steps >= 0 ? steps <= balls_ * (width / working_radius(pieces_))
                                  : x.size() == 1 && -steps * width <= balls_;
  const Orbit* orbit = is_near ? nullptr : orbit_of(x, budget);
  if (orbit == nullptr || (steps >= 0 && steps < orbit->tail())) {
    return walker_.jump(x, steps, budget);
  }
  return orbit->at(steps - orbit->tail(), budget);
}

std::optional<Integer> Interpolation::distance(const State& from, const State& to,
                                               const Budget& budget) {
  const auto within = [&](const Integer& steps) -> std::optional<Integer> {
    const WalkEnd end = walker_.walk(
        from, {.bits = walker_.stepper().bits(), .steps = steps, .target = &to}, budget);
    if (end.state != to) return std::nullopt;
    return end.steps;
  };
  const Integer near = 16 * walker_.stepper().pace();
  if (auto steps = within(std::min(balls_, near))) return steps;
  const Orbit* orbit = orbit_of(from, budget);
  if (orbit == nullptr) return walker_.distance(from, to, budget);
  if (auto steps = within(orbit->tail())) return steps;
  std::optional<Integer> steps = orbit->steps_to(to, budget);
  if (steps) *steps += orbit->tail();
  return steps;
}

Integer Interpolation::period(const State& seed, const Budget& budget) {
  const Orbit* orbit = orbit_of(seed, budget);
  return orbit != nullptr ? orbit->period(budget) : walker_.period(seed, budget);
}

}  // namespace tfun::seek
