// With one more coordinate that is always 1, an affine map is a linear map M. A vector v comes back
// after n steps iff t^n = 1 modulo the least polynomial p with p(M) v = 0.
//
// The order of M is the least common multiple of its basis vectors' periods, and some state has
// that period: the vectors of a shorter period in each primary component form a proper subspace, as
// do those whose extra coordinate is 0, and two proper subspaces never cover a space.
#include "prove/steps/affine_order.h"

#include "core/bit_polynomial.h"

namespace tfun::prove::steps {

Integer longest_affine_cycle(const AffineMap& map, const Budget& budget) {
  const Width width = map.matrix.rows();
  const Integer extended_offset = map.offset | power_of_two(width);
  Integer order = 1;
  // A vector in the span of earlier orbits has a period that divides the order so far.
  BitSpan met;
  for (Width i = 0; i <= width; ++i) {
    Integer vector = power_of_two(i);
    if (met.express(vector)) continue;
    BitSpan orbit;
    Width degree = 0;
    std::optional<Integer> lower_terms;
    for (; !(lower_terms = orbit.express_or_add(vector)); ++degree) {
      met.express_or_add(vector);
      vector = map.matrix * low_bits(vector, width) ^ (i == width ? extended_offset : Integer(0));
    }
    const BitPolynomialRing ring(*lower_terms | power_of_two(degree));
    order = lcm(order, ring.order(ring.multiple_of_order(budget), budget));
  }
  return order;
}

}  // namespace tfun::prove::steps
