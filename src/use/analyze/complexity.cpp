#include "use/analyze/complexity.h"

#include <algorithm>
#include <cmath>

namespace tfun::analysis {
namespace {

double log2_of(const Integer& value) {
  long exponent = 0;
  const double fraction = mpz_get_d_2exp(&exponent, value.get_mpz_t());
  return static_cast<double>(exponent) + std::log2(std::abs(fraction));
}

}  // namespace

// Only the length is wanted, so the two connection polynomials are kept multiplied by the sequence.
// A discrepancy is then one bit of `current`, and a correction one shift and one XOR.
Width linear_complexity(const Integer& terms, Width count) {
  Integer current = terms;
  Integer previous = (terms << 1) + 1;
  Width length = 0;
  for (Width n = 0; current != 0;) {
    const Width agreeing = trailing_zeros(current);
    n += agreeing;
    if (n >= count) break;
    current >>= agreeing;
    if (2 * length <= n) {
      length = n + 1 - length;
      current.swap(previous);
    }
    current ^= previous;
  }
  return length;
}

// If the halves are equal the sequence is its half. If not, x^half + 1 sends it to their XOR.
Width linear_complexity_by_halving(Integer terms, Width period) {
  Width length = 0;
  for (Width half = period / 2; half != 0; half /= 2) {
    const Integer first = low_bits(terms, half);
    const Integer difference = first ^ (terms >> half);
    if (difference != 0) length += half;
    terms = difference != 0 ? difference : first;
  }
  return length + (terms != 0 ? 1 : 0);
}

// The pairs (p, q) are a lattice, and Euclid's algorithm passes through its shortest vector.
double two_adic_complexity(const Integer& terms, Width count) {
  Integer p_before = power_of_two(count);
  Integer q_before = 0;
  Integer p = terms;
  Integer q = 1;
  Integer quotient;
  while (p > q) {
    mpz_fdiv_qr(quotient.get_mpz_t(), p_before.get_mpz_t(), p_before.get_mpz_t(), p.get_mpz_t());
    mpz_addmul(q_before.get_mpz_t(), quotient.get_mpz_t(), q.get_mpz_t());
    p.swap(p_before);
    q.swap(q_before);
  }
  return log2_of(std::min(q, p_before));
}

// The sequence is -terms / (2^period - 1), which lies between -1 and 0.
double periodic_two_adic_complexity(const Integer& terms, Width period) {
  const Integer denominator = mask(period);
  return log2_of(denominator / gcd(terms, denominator));
}

Width least_sequence_period(const Integer& terms, Width period) {
  for (Width shift = 1; shift <= period / 2; ++shift) {
    if (period % shift == 0 && (terms >> shift) == low_bits(terms, period - shift)) return shift;
  }
  return period;
}

}  // namespace tfun::analysis
