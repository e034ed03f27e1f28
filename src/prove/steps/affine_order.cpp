// With one more coordinate that is always 1, an affine map is a linear map M. A vector comes back
// after n steps iff t^n = 1 modulo the least polynomial p with p(M) v = 0. If p's irreducible
// factors have the degrees d, that holds for a power of two times the least common multiple of the
// 2^d - 1, from which the least n is found prime by prime.
//
// The order of M is the least common multiple of its basis vectors' periods, and some state has
// that period: the vectors of a shorter period in each primary component form a proper subspace, as
// do those whose extra coordinate is 0, and two proper subspaces never cover a space.
#include "prove/steps/affine_order.h"

#include <bit>
#include <bitset>
#include <vector>

#include "core/factor.h"

namespace tfun::prove::steps {
namespace {

/// A vector, or a polynomial with its constant term in bit 0.
using Coefficients = std::bitset<widest_affine_order + 2>;

/// -1 for 0. `bound` is at least the degree.
int degree_of(const Coefficients& p, int bound = widest_affine_order + 1) {
  while (bound >= 0 && !p[bound]) --bound;
  return bound;
}

/// Leaves the remainder in `dividend`.
Coefficients divide_polynomials(Coefficients& dividend, const Coefficients& divisor) {
  const int size = degree_of(divisor);
  Coefficients quotient;
  for (int top = degree_of(dividend); top >= size; top = degree_of(dividend, top)) {
    quotient.set(top - size);
    dividend ^= divisor << (top - size);
  }
  return quotient;
}

Coefficients common_factor(Coefficients a, Coefficients b) {
  for (; b.any(); std::swap(a, b)) divide_polynomials(a, b);
  return a;
}

/// Polynomials modulo one of degree 1 or more.
class PolynomialRing {
 public:
  explicit PolynomialRing(const Coefficients& modulus)
      : modulus_(modulus), degree_(degree_of(modulus)) {
    for (Coefficients power = 1; std::ssize(squares_) < degree_; power = times_t(times_t(power))) {
      squares_.push_back(power);
    }
  }

  [[nodiscard]] Coefficients times_t(Coefficients a) const {
    a <<= 1;
    return a[degree_] ? a ^ modulus_ : a;
  }
  /// Squaring is linear.
  [[nodiscard]] Coefficients square(const Coefficients& a) const {
    Coefficients result;
    for (int i = 0; i < degree_; ++i) {
      if (a[i]) result ^= squares_[i];
    }
    return result;
  }
  [[nodiscard]] Coefficients t_to(const Integer& exponent) const {
    Coefficients result = 1;
    for (Width k = bit_length(exponent); k-- > 0;) {
      result = square(result);
      if (bit_at(exponent, k)) result = times_t(result);
    }
    return result;
  }

 private:
  Coefficients modulus_;
  int degree_;
  std::vector<Coefficients> squares_;
};

/// The order of t modulo p. t^(2^d) - t is the product of the irreducibles whose degree divides d.
Integer order_of_t(const Coefficients& p, const Budget& budget) {
  const PolynomialRing ring(p);
  const Coefficients t = ring.times_t(1);
  Factors multiple{{2, std::bit_width(static_cast<Width>(degree_of(p)))}};
  Coefficients rest = p;
  Coefficients power = t;
  for (int d = 1; 2 * d <= degree_of(rest); ++d) {
    power = ring.square(power);
    Coefficients factors = common_factor(power ^ t, rest);
    if (factors != 1) raise_to_multiple(multiple, factor_mersenne(d, budget));
    for (; factors != 1; factors = common_factor(factors, rest)) {
      Coefficients dividend = rest;
      rest = divide_polynomials(dividend, factors);
    }
  }
  if (rest != 1) raise_to_multiple(multiple, factor_mersenne(degree_of(rest), budget));
  return least_period(multiple, [&](const Integer& n) { return ring.t_to(n) == 1; });
}

/// Independent vectors, each with a record of which of those that came in it is the sum.
class VectorSpan {
 public:
  /// Adds `vector` and returns 0 if it is new; otherwise the records of a sum that is 0.
  Coefficients add(Coefficients vector, Coefficients record) {
    for (const Row& row : rows_) {
      if (!vector[row.lead]) continue;
      vector ^= row.vector;
      record ^= row.record;
    }
    if (vector.none()) return record;
    rows_.push_back({degree_of(vector), vector, record});
    return 0;
  }

 private:
  struct Row {
    int lead;
    Coefficients vector;
    Coefficients record;
  };
  std::vector<Row> rows_;
};

std::vector<Coefficients> extended_columns(const AffineMap& map) {
  const Width width = map.matrix.rows();
  std::vector<Coefficients> columns(width + 1);
  for (Width row = 0; row < width; ++row) {
    for (Width column = 0; column < width; ++column)
      columns[column][row] = map.matrix.at(row, column);
    columns[width][row] = bit_at(map.offset, row);
  }
  columns[width].set(width);
  return columns;
}

}  // namespace

Integer longest_affine_cycle(const AffineMap& map, const Budget& budget) {
  const std::vector<Coefficients> columns = extended_columns(map);
  const auto apply = [&](const Coefficients& vector) {
    Coefficients image;
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (vector[i]) image ^= columns[i];
    }
    return image;
  };
  Integer order = 1;
  // A vector in the span of earlier orbits has a period that divides the order so far.
  VectorSpan met;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    Coefficients vector = Coefficients(1) << i;
    if (met.add(vector, 1).any()) continue;
    budget.enforce("the order of the matrix");
    VectorSpan orbit;
    Coefficients relation;
    for (int power = 0; relation.none(); ++power, vector = apply(vector)) {
      relation = orbit.add(vector, Coefficients(1) << power);
      met.add(vector, 0);
    }
    order = lcm(order, order_of_t(relation, budget));
  }
  return order;
}

}  // namespace tfun::prove::steps
