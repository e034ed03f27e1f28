#include "core/domains.h"

#include <algorithm>
#include <vector>

namespace tfun {
namespace {

/// odd^exponent mod 2^bits. Squaring alone takes `bits` products. But odd^(2^k) is 1 + t with
/// 2^(k+2) dividing t, so the exponent's upper part is a binomial series of bits/(k+2) terms.
Integer odd_power(Integer odd, const Integer& exponent, Width bits) {
  const Width split = Integer(sqrt(Integer(bits))).get_ui() + 1;
  Integer result = 1;
  for (Width k = 0; k < split; ++k) {
    if (bit_at(exponent, k)) result = low_bits(result * odd, bits);
    odd = low_bits(odd * odd, bits);
  }
  const Integer upper = exponent >> split;
  const Width terms = bits / (split + 2);
  // Horner's rule on 1 + t*u/1 * (1 + t*(u-1)/2 * (…)), with the odd parts of the divisors
  // gathered in one denominator. Their even parts come out of t, which loses fewer bits at the
  // top than the factor t of the next step pushes out.
  Integer numerator = 1;
  Integer denominator = 1;
  const Integer t = odd - 1;
  for (Width k = terms; k > 0; --k) {
    const Width twos = trailing_zeros(k);
    const Integer factor = low_bits((t >> twos) * (upper - (k - 1)), bits);
    denominator = low_bits(denominator * (k >> twos), bits);
    numerator = low_bits(denominator + factor * numerator, bits);
  }
  return low_bits(low_bits(result * numerator, bits) * odd_inverse(denominator, bits), bits);
}

}  // namespace

std::optional<std::uint64_t> WordDomain::native(const Node& node, Value a, Value b, Value c) const {
  const Value size = mask64(node.bits);
  const Value count = b & size;
  switch (node.op) {
    case Op::select: return (a & 1) != 0 ? b : c;
    case Op::shl_by: return count < node.bits ? (a << count) & size : 0;
    case Op::shr_by: return count < node.bits ? (a & size) >> count : 0;
    case Op::div: return count != 0 ? (a & size) / count : size;
    case Op::rem: return count != 0 ? (a & size) % count : a & size;
    case Op::power: {
      Value result = 1;
      for (Value odd = a | 1; b != 0; b >>= 1, odd *= odd) result *= (b & 1) != 0 ? odd : 1;
      return result & mask_;
    }
    default: return std::nullopt;
  }
}

std::optional<Integer> IntegerDomain::native(const Node& node, const Value& a, const Value& b,
                                             const Value& /*c*/) const {
  const Width n = node.bits;
  switch (node.op) {
    case Op::ratio: return reduced(a * odd_inverse(b | 1, bits_));
    case Op::power: return odd_power(a | 1, b, bits_);
    case Op::div:
    case Op::rem: {
      const Integer divisor = low_bits(b, n);
      if (divisor == 0) return node.op == Op::div ? mask(n) : low_bits(a, n);
      if (node.op == Op::div) return Integer(low_bits(a, n) / divisor);
      return Integer(low_bits(a, n) % divisor);
    }
    case Op::rotl_by: {
      const auto amount = static_cast<Width>(mpz_fdiv_ui(low_bits(b, n).get_mpz_t(), n));
      return Integer(low_bits(a << amount, n) | (low_bits(a, n) >> (n - amount)));
    }
    case Op::bit_reverse: {
      Integer result;
      for (Width k = 0; k < n; ++k) {
        if (bit_at(a, k)) mpz_setbit(result.get_mpz_t(), n - 1 - k);
      }
      return result;
    }
    default: return std::nullopt;
  }
}

}  // namespace tfun
