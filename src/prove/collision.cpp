// Both functions move an input until its output meets a target. Where the lowest wrong bit of the
// output flips with that bit of the input, the move is the error divided by the slope there: that
// always mends the bit, and is Newton's step, which doubles the right bits, where f is smooth.
#include "prove/collision.h"

#include <algorithm>
#include <optional>
#include <stdexcept>

#include "core/evaluator.h"

namespace tfun::prove {
namespace {

/// Moves `x` until f(x) = target. If it meets a bit that does not flip, stops and returns it.
std::optional<Width> lift_towards(Evaluator& f, Width width, Integer& x, const Integer& target,
                                  const Budget& budget) {
  Integer value = f(x);
  Width last_level = 0;
  while (value != target) {
    budget.enforce("lifting from bit to bit");
    const Integer error = low_bits(target - value, width);
    const Width level = trailing_zeros(error);
    const Integer slope = low_bits(f(x + power_of_two(level)) - value, width) >> level;
    if (!bit_at(slope, 0)) return level;
    // A long division is wasted where the last one gained few bits.
    const Width gain = level - std::exchange(last_level, level);
    const Width reach = std::min({width - level, level + 2, 2 * gain + 2});
    x = low_bits(x + (low_bits((error >> level) * odd_inverse(slope, reach), reach) << level),
                 width);
    value = f(x);
  }
  return std::nullopt;
}

}  // namespace

std::pair<Integer, Integer> extend_collision(const Program& program, const Assignment& parameters,
                                             const Integer& x, Width level, const Budget& budget) {
  const Width width = program.width;
  Evaluator f(program, parameters);
  Integer first = low_bits(x, level);
  // Most functions that lose a bit lose the top one too, where a collision needs no lifting.
  const Integer top = power_of_two(width - 1);
  if (f(first) == f(first + top)) return {first, first + top};
  while (true) {
    Integer second = first ^ power_of_two(level);
    const std::optional<Width> stuck = lift_towards(f, width, second, f(first), budget);
    if (!stuck) return std::minmax(first, second);
    if (*stuck <= level) throw std::logic_error("a bit that was said not to flip does flip");
    level = *stuck;
    first = low_bits(second, level);
  }
}

Integer lift_preimage(const Program& program, const Integer& y, const Budget& budget) {
  Integer x;
  // The low bits are found on narrower words, which cost less.
  for (Width width = 0; width < program.width;) {
    width = std::min(program.width, width + std::max(width / 4, Width{64}));
    Evaluator f(program.at(width));
    if (lift_towards(f, width, x, low_bits(y, width), budget)) {
      throw std::logic_error("a function that was said to be bijective is not");
    }
  }
  return x;
}

}  // namespace tfun::prove
