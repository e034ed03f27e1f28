// A collision mod p^j becomes one mod p^(j+1): the p choices of y's next digit either give the
// output every next digit, and so the one that x has, or two of them collide with each other. Where
// the function is differentiable, Hensel's lemma finds j digits at once.
#include <algorithm>
#include <map>

#include "use/modular/prime_power.h"

namespace tfun::modular {
namespace {

/// A y that collides with the pair's x at f's modulus, if the slope at `place` leads to one.
std::optional<Integer> newton_step(Evaluator& f, const Collision& pair, const Integer& place) {
  const Integer wanted = f(pair.x);
  const Integer here = f(pair.y);
  const Integer slope = (f(pair.y + place) - here) / place;
  if (gcd(slope, f.modulus()) != 1) return std::nullopt;
  const Integer y = reduced(pair.y + (wanted - here) * inverse(slope, f.modulus()), f.modulus());
  if (f(y) != wanted) return std::nullopt;
  return y;
}

Collision next_digit(Evaluator& f, Collision pair, const Integer& place, const Budget& budget) {
  std::map<Integer, Integer> input_of{{f(pair.x), pair.x}};
  const Integer y = pair.y;
  first_below(f.modulus() / place, "lifting the collision", budget, [&](const Integer& digit) {
    pair.y = y + digit * place;
    const auto [entry, is_new] = input_of.try_emplace(f(pair.y), pair.y);
    pair.x = entry->second;
    return !is_new;
  });
  return pair;
}

}  // namespace

Collision lift_collision(const Program& program, const Integer& prime, Width level, Width digits,
                         Collision pair, const Budget& budget) {
  Evaluator full(program, power(prime, digits));
  const Integer top = full.modulus() / prime;
  while (level < digits) {
    budget.enforce("lifting the collision");
    for (const Integer& x : {pair.x, pair.y}) {
      if (full(x) == full(x + top)) return {x, x + top};
    }
    const Integer place = power(prime, level);
    const Width doubled = std::min(2 * level, digits);
    Evaluator wide(program, power(prime, doubled));
    if (const std::optional<Integer> y = newton_step(wide, pair, place)) {
      pair.y = *y;
      level = doubled;
    } else {
      Evaluator next(program, place * prime);
      pair = next_digit(next, pair, place, budget);
      ++level;
    }
  }
  return pair;
}

}  // namespace tfun::modular
