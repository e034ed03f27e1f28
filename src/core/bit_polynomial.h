// Polynomials over GF(2). Bit i of an Integer is the coefficient of t^i.
#pragma once

#include <optional>
#include <vector>

#include "core/factor.h"

namespace tfun {

/// Polynomials modulo one of degree 1 or more. Operands are reduced.
class BitPolynomialRing {
 public:
  explicit BitPolynomialRing(Integer modulus);

  /// Of any polynomial.
  [[nodiscard]] Integer reduced(Integer a) const;
  [[nodiscard]] Integer multiply(const Integer& a, const Integer& b) const;

  // The rest need a modulus whose constant term is 1, but t_to() for an exponent of 0 or more.

  [[nodiscard]] Integer t_to(const Integer& exponent, const Budget& budget) const;
  /// A multiple of the order of t. Throws OutOfBudget if some 2^d - 1 cannot be factored in time.
  [[nodiscard]] Factors multiple_of_order(const Budget& budget) const;
  /// The least n > 0 with t^n = 1, given a `multiple` of it.
  [[nodiscard]] Integer order(const Factors& multiple, const Budget& budget) const;

 private:
  Integer modulus_;
};

/// The span of some vectors over GF(2), which knows how each of its members is made from them.
class BitSpan {
 public:
  /// Which of the vectors that were added sum to `vector`, as bits in the order of their adding.
  [[nodiscard]] std::optional<Integer> express(Integer vector) const;
  /// The same, and if there are none, adds `vector`.
  std::optional<Integer> express_or_add(Integer vector);

 private:
  Integer eliminate(Integer& vector) const;

  struct Row {
    Width lead;
    Integer vector;
    Integer parts;
  };
  std::vector<Row> rows_;
};

}  // namespace tfun
