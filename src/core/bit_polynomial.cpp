// t^(2^d) - t is the product of the irreducible polynomials whose degree divides d, so a gcd with
// it finds the degrees of a modulus's factors. Modulo a factor of degree d the order of t divides
// 2^d - 1, and a factor that is repeated adds a power of two.
#include "core/bit_polynomial.h"

#include <bit>
#include <utility>

namespace tfun {
namespace {

constexpr std::string_view in_the_ring = "arithmetic on polynomials over GF(2)";

/// Leaves the remainder in `dividend`, and adds the quotient to `quotient` if there is one.
void divide_bits(Integer& dividend, const Integer& divisor, Integer* quotient = nullptr) {
  const Width size = bit_length(divisor);
  Integer shifted;
  for (Width top = bit_length(dividend); top >= size; top = bit_length(dividend)) {
    if (quotient != nullptr) mpz_setbit(quotient->get_mpz_t(), top - size);
    shifted = divisor << (top - size);
    dividend ^= shifted;
  }
}

Integer common_bit_factor(Integer a, Integer b) {
  for (; b != 0; a.swap(b)) divide_bits(a, b);
  return a;
}

/// At degree 64 the modulus's top term is not in the word, and is shifted out of the product too.
std::uint64_t multiply_in_a_word(std::uint64_t a, std::uint64_t b, std::uint64_t modulus,
                                 Width degree) {
  std::uint64_t product = 0;
  for (Width k = degree; k-- > 0;) {
    product = (product << 1) ^ (-(product >> (degree - 1)) & modulus) ^ (-(b >> k & 1) & a);
  }
  return product;
}

}  // namespace

BitPolynomialRing::BitPolynomialRing(Integer modulus) : modulus_(std::move(modulus)) {}

Integer BitPolynomialRing::reduced(Integer a) const {
  divide_bits(a, modulus_);
  return a;
}

Integer BitPolynomialRing::multiply(const Integer& a, const Integer& b) const {
  const Width degree = bit_length(modulus_) - 1;
  if (degree <= 64) return multiply_in_a_word(low64(a), low64(b), low64(modulus_), degree);
  Integer product;
  for (Width k = bit_length(b); k-- > 0;) {
    product <<= 1;
    if (bit_at(product, degree)) product ^= modulus_;
    if (bit_at(b, k)) product ^= a;
  }
  return product;
}

Integer BitPolynomialRing::t_to(const Integer& exponent, const Budget& budget) const {
  const Integer count = abs(exponent);
  Integer result = 1;
  for (Width k = bit_length(count); k-- > 0;) {
    budget.enforce(in_the_ring);
    result = multiply(result, result);
    if (!bit_at(count, k)) continue;
    if (exponent > 0) {
      result = reduced(result << 1);
    } else {
      result = (bit_at(result, 0) ? Integer(result ^ modulus_) : result) >> 1;
    }
  }
  return result;
}

Factors BitPolynomialRing::multiple_of_order(const Budget& budget) const {
  Factors multiple{{2, std::bit_width(bit_length(modulus_))}};
  const Integer t = reduced(2);
  Integer rest = modulus_;
  Integer power = t;
  for (Width d = 1; 2 * d < bit_length(rest); ++d) {
    budget.enforce(in_the_ring);
    power = multiply(power, power);
    Integer factors = common_bit_factor(power ^ t, rest);
    if (factors != 1) raise_to_multiple(multiple, factor_mersenne(d, budget));
    for (; factors != 1; factors = common_bit_factor(factors, rest)) {
      Integer dividend = std::exchange(rest, 0);
      divide_bits(dividend, factors, &rest);
    }
  }
  if (rest != 1) raise_to_multiple(multiple, factor_mersenne(bit_length(rest) - 1, budget));
  return multiple;
}

Integer BitPolynomialRing::order(const Factors& multiple, const Budget& budget) const {
  return least_period(multiple, [&](const Integer& n) { return t_to(n, budget) == 1; });
}

Integer BitSpan::eliminate(Integer& vector) const {
  Integer parts;
  for (const Row& row : rows_) {
    if (!bit_at(vector, row.lead)) continue;
    vector ^= row.vector;
    parts ^= row.parts;
  }
  return parts;
}

std::optional<Integer> BitSpan::express(Integer vector) const {
  Integer parts = eliminate(vector);
  if (vector != 0) return std::nullopt;
  return parts;
}

std::optional<Integer> BitSpan::express_or_add(Integer vector) {
  Integer parts = eliminate(vector);
  if (vector == 0) return parts;
  mpz_setbit(parts.get_mpz_t(), rows_.size());
  rows_.push_back({trailing_zeros(vector), std::move(vector), std::move(parts)});
  return std::nullopt;
}

}  // namespace tfun
