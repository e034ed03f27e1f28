// Rationals as p-adic numbers. Each function throws InputError unless `prime` is a prime.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "tfun/error.h"
#include "tfun/number.h"

namespace tfun {

/// Reads "A" or "A/B", each part as parse_number does. Throws InputError.
Rational parse_rational(std::string_view text);

/// The exponent of `prime` in `value`, negative if it divides the denominator. Nothing for 0.
std::optional<std::int64_t> valuation(const Rational& value, const Integer& prime = 2);
/// prime^-valuation; 0 for 0.
Rational padic_norm(const Rational& value, const Integer& prime = 2);
/// The norm of the difference: 3 and 1/3 are 1/8 apart.
Rational padic_distance(const Rational& a, const Rational& b, const Integer& prime = 2);
/// The lowest `count` digits, the lowest first, from the place of prime^min(0, valuation) on.
std::vector<Integer> padic_digits(const Rational& value, Width count, const Integer& prime = 2);

}  // namespace tfun
