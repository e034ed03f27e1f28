#include "tfun/padic.h"

#include <fmt/core.h>

#include <algorithm>
#include <string>

#include "core/factor.h"
#include "core/modular.h"

namespace tfun {
namespace {

std::int64_t times_dividing(const Integer& prime, const Integer& value) {
  Integer rest;
  return static_cast<std::int64_t>(
      mpz_remove(rest.get_mpz_t(), value.get_mpz_t(), prime.get_mpz_t()));
}

/// A signed number or a power of one. In "1 + 1/3" the slash is not the last operator applied.
bool is_one_operand(std::string_view text) {
  std::string rest(text.substr(std::min(text.size(), text.find_first_not_of(" -"))));
  if (const std::size_t power = rest.find("**"); power != std::string::npos) rest.erase(power, 2);
  return rest.find_first_of("+-*/%|&^<>?=") == std::string::npos;
}

}  // namespace

Rational parse_rational(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return parse_number(text);
  const std::string_view above = text.substr(0, slash);
  const std::string_view below = text.substr(slash + 1);
  if (!is_one_operand(above) || !is_one_operand(below)) {
    throw InputError(fmt::format("'{}' is not a fraction such as -1/3", text));
  }
  const Integer denominator = parse_number(below);
  if (denominator == 0) throw InputError(fmt::format("'{}' divides by 0", text));
  return Rational(parse_number(above)) / denominator;
}

std::optional<std::int64_t> valuation(const Rational& value, const Integer& prime) {
  if (!is_prime(prime)) throw InputError(fmt::format("{} is not a prime", prime.get_str()));
  if (value == 0) return std::nullopt;
  return times_dividing(prime, value.get_num()) - times_dividing(prime, value.get_den());
}

Rational padic_norm(const Rational& value, const Integer& prime) {
  const std::optional<std::int64_t> exponent = valuation(value, prime);
  if (!exponent) return 0;
  const Rational size = modular::power(prime, static_cast<Width>(std::abs(*exponent)));
  return *exponent < 0 ? size : Rational(1 / size);
}

Rational padic_distance(const Rational& a, const Rational& b, const Integer& prime) {
  return padic_norm(a - b, prime);
}

std::vector<Integer> padic_digits(const Rational& value, Width count, const Integer& prime) {
  const Rational norm = padic_norm(value, prime);
  const Rational whole = norm > 1 ? Rational(value * norm) : value;
  const Integer reciprocal = modular::inverse(whole.get_den(), prime);
  std::vector<Integer> digits;
  for (Integer rest = whole.get_num(); digits.size() < count;) {
    digits.push_back(modular::reduced(rest * reciprocal, prime));
    rest = (rest - digits.back() * whole.get_den()) / prime;
  }
  return digits;
}

}  // namespace tfun
