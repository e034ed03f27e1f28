#include "tfun/padic.h"

#include <fmt/core.h>

#include "output.h"

namespace tfun::cli {
namespace {

constexpr Width default_padic_digits = 16;

std::vector<Option> padic_options() {
  return {{"A", "", "A number or a fraction, such as 1/3", Option::Times::required},
          {"B", "", "Another, for its distance from A"}};
}

/// "…1011.01", the highest digit first. Digits above 9 need spaces between them.
std::string expansion_text(const std::vector<Integer>& digits, std::int64_t fractional,
                           const Integer& prime) {
  std::string text = "…";
  for (auto place = std::ssize(digits); place-- > 0;) {
    text += digits[place].get_str();
    if (place > 0) text += place == fractional ? "." : prime > 10 ? " " : "";
  }
  return text;
}

int run_padic(const Call& call) {
  if (call.has("--modulus")) throw InputError("p-adic numbers need --prime, not --modulus");
  if (call.width() == all_widths) throw InputError("--width: give a number of digits");
  const Integer prime = call.number("--prime", 2);
  Rational value = parse_rational(call.text("A"));
  if (call.has("B")) value -= parse_rational(call.text("B"));
  const std::optional<std::int64_t> exponent = valuation(value, prime);
  const std::int64_t fractional = std::max<std::int64_t>(0, -exponent.value_or(0));
  const std::vector<Integer> digits =
      padic_digits(value, call.width().value_or(default_padic_digits) + fractional, prime);
  const std::string norm = padic_norm(value, prime).get_str();
  const char* norm_name = call.has("B") ? "distance" : "norm";
  if (call.json()) {
    print_json({{"prime", to_hex(prime)},
                {"value", value.get_str()},
                {"valuation", exponent ? Json(*exponent) : Json()},
                {norm_name, norm},
                {"digits", to_json(digits)}});
    return status::answered;
  }
  fmt::print("{:<14}{} = {}  [base {}]\n", call.has("B") ? "difference" : "value", value.get_str(),
             expansion_text(digits, fractional, prime), prime.get_str());
  fmt::print("{:<14}{}\n", "valuation", exponent ? std::to_string(*exponent) : "infinite");
  fmt::print("{:<14}{}\n", norm_name, norm);
  return status::answered;
}

const Command padic_command(
    {"padic", 200, "A number's p-adic digits, valuation and norm, or two numbers' distance",
     "tfun padic 3 1/3 --prime 2", padic_options, run_padic});

}  // namespace
}  // namespace tfun::cli
