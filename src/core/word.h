// Arithmetic on words of any width, and on rationals as 2-adic integers.
#pragma once

#include <cstdint>

#include "tfun/number.h"

namespace tfun {

static_assert(sizeof(unsigned long) == sizeof(std::uint64_t), "GMP's limbs carry our words");

constexpr std::uint64_t mask64(Width bits) {
  return bits >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << bits) - 1;
}

Integer power_of_two(Width exponent);
Integer mask(Width bits);

/// `value` mod 2^bits, in 0 .. 2^bits - 1.
Integer low_bits(const Integer& value, Width bits);
/// The same for a rational with an odd denominator: 1/3 is …10101011.
Integer residue(const Rational& value, Width bits);
/// `value` mod 2^bits, in -2^(bits-1) .. 2^(bits-1) - 1.
Integer signed_bits(const Integer& value, Width bits);
/// `value` mod 2^64.
std::uint64_t low64(const Integer& value);

/// In two's complement.
inline bool bit_at(const Integer& value, Width index) {
  return mpz_tstbit(value.get_mpz_t(), index) != 0;
}
/// Of the magnitude; 0 for 0.
Width bit_length(const Integer& value);
/// `value` must not be 0.
Width trailing_zeros(const Integer& value);
/// The inverse of an odd number mod 2^bits.
Integer odd_inverse(const Integer& odd, Width bits);

}  // namespace tfun
