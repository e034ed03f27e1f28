// With one more bit that is always 1, the map is linear, so the orbit of an n-bit state obeys a
// linear recurrence p of degree n + 1 at most. Step k is then the sum of the first states that
// t^k mod p picks out. That needs no power of the matrix, only polynomials of n bits.
//
// The factors t of p are the orbit's tail. Modulo the rest, the period is the order of t, and a
// distance is a discrete logarithm.
#include "use/jump/gf2.h"

#include "use/jump/logarithm.h"

namespace tfun::seek {

Integer Gf2Method::extended(const Integer& state) const {
  return state | power_of_two(map_.matrix.rows());
}

const Gf2Method::Recurrence& Gf2Method::recurrence_from(const State& seed, const Budget& budget) {
  Integer state = packed(seed, width_);
  if (last_ && last_->states.front() == state) return *last_;
  Recurrence found;
  for (;; state = map_(state)) {
    budget.enforce("finding the orbit's linear recurrence");
    if (const std::optional<Integer> parts = found.span.express_or_add(extended(state))) {
      found.polynomial = *parts | power_of_two(found.states.size());
      return last_.emplace(std::move(found));
    }
    found.states.push_back(state);
  }
}

State Gf2Method::jump(const State& x, const Integer& steps, const Budget& budget) {
  const Recurrence& recurrence = recurrence_from(x, budget);
  const Integer parts = BitPolynomialRing(recurrence.polynomial).t_to(steps, budget);
  Integer sum;
  for (Width i = 0; i < recurrence.states.size(); ++i) {
    if (bit_at(parts, i)) sum ^= recurrence.states[i];
  }
  State words;
  for (; words.size() < x.size(); sum >>= width_) words.push_back(low_bits(sum, width_));
  return words;
}

Integer Gf2Method::period(const State& seed, const Budget& budget) {
  const Integer& polynomial = recurrence_from(seed, budget).polynomial;
  const BitPolynomialRing ring(polynomial >> trailing_zeros(polynomial));
  return ring.order(ring.multiple_of_order(budget), budget);
}

std::optional<Integer> Gf2Method::distance(const State& from, const State& to,
                                           const Budget& budget) {
  const Recurrence& recurrence = recurrence_from(from, budget);
  const std::optional<Integer> parts = recurrence.span.express(extended(packed(to, width_)));
  if (!parts) return std::nullopt;
  if (mpz_popcount(parts->get_mpz_t()) == 1) return trailing_zeros(*parts);
  // Past the tail, t^k is a multiple of t^tail.
  const Width tail = trailing_zeros(recurrence.polynomial);
  if (trailing_zeros(*parts) < tail) return std::nullopt;
  const BitPolynomialRing ring(recurrence.polynomial >> tail);
  const Factors multiple = ring.multiple_of_order(budget);
  std::optional<Integer> steps = logarithm(
      ring.reduced(2), *parts >> tail, ring.order(multiple, budget), multiple,
      [&](const Integer& a, const Integer& b) { return ring.multiply(a, b); }, budget);
  if (steps) *steps += tail;
  return steps;
}

}  // namespace tfun::seek
