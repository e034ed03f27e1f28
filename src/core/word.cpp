#include "core/word.h"

namespace tfun {

std::string to_hex(const Integer& value) {
  return (value < 0 ? "-0x" : "0x") + Integer(abs(value)).get_str(16);
}

Integer power_of_two(Width exponent) {
  Integer result;
  mpz_setbit(result.get_mpz_t(), exponent);
  return result;
}

Integer mask(Width bits) { return power_of_two(bits) - 1; }

Integer low_bits(const Integer& value, Width bits) {
  Integer result;
  mpz_fdiv_r_2exp(result.get_mpz_t(), value.get_mpz_t(), bits);
  return result;
}

Integer residue(const Rational& value, Width bits) {
  if (value.get_den() == 1) return low_bits(value.get_num(), bits);
  return low_bits(value.get_num() * odd_inverse(value.get_den(), bits), bits);
}

Integer signed_bits(const Integer& value, Width bits) {
  Integer result = low_bits(value, bits);
  if (bits > 0 && bit_at(result, bits - 1)) result -= power_of_two(bits);
  return result;
}

std::uint64_t low64(const Integer& value) {
  const std::uint64_t magnitude = mpz_get_ui(value.get_mpz_t());
  return value < 0 ? 0 - magnitude : magnitude;
}

Width bit_length(const Integer& value) {
  return value == 0 ? 0 : static_cast<Width>(mpz_sizeinbase(value.get_mpz_t(), 2));
}

Width trailing_zeros(const Integer& value) {
  return static_cast<Width>(mpz_scan1(value.get_mpz_t(), 0));
}

Integer odd_inverse(const Integer& odd, Width bits) {
  Integer result;
  if (bits > 0) mpz_invert(result.get_mpz_t(), odd.get_mpz_t(), power_of_two(bits).get_mpz_t());
  return result;
}

}  // namespace tfun
