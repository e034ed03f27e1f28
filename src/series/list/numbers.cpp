#include "series/list/numbers.h"

#include <charconv>
#include <string>

namespace tfun::expansion {
namespace {

constexpr std::string_view decimal_digits = "0123456789";
/// Digits in any radix, and what may group them.
constexpr std::string_view numeral_characters = "0123456789abcdefABCDEF_',";

bool consists_of(std::string_view text, std::string_view characters) {
  return text.find_first_not_of(characters) == std::string_view::npos;
}

bool take_prefix(std::string_view& text, std::initializer_list<std::string_view> prefixes) {
  for (const std::string_view prefix : prefixes) {
    if (text.size() <= prefix.size() || !text.starts_with(prefix)) continue;
    text.remove_prefix(prefix.size());
    return true;
  }
  return false;
}

/// C's `ULL`, Rust's `u8`, JavaScript's `n`.
std::string_view without_type_suffix(std::string_view text) {
  const std::size_t start = text.find_first_of("uUlLin");
  if (start == std::string_view::npos || decimal_digits.find(text[0]) == std::string_view::npos) {
    return text;
  }
  const std::string_view suffix = text.substr(start);
  const bool is_sized = suffix.size() > 1 && consists_of(suffix.substr(1), decimal_digits);
  const bool is_suffix = suffix == "n" || consists_of(suffix, "uUlL") ||
                         (is_sized && (suffix[0] == 'u' || suffix[0] == 'i'));
  return is_suffix ? text.substr(0, start) : text;
}

/// A whole number that was saved as a real one. `1.000` is left out: it may be a thousand.
std::optional<Numeral> whole_real(std::string_view text, bool negative) {
  const std::string_view whole = text.substr(0, text.find('.'));
  std::string_view fraction = text.substr(whole.size() + 1);
  std::size_t exponent = 0;
  if (const std::size_t e = fraction.find_first_of("eE"); e != std::string_view::npos) {
    std::string_view power = fraction.substr(e + 1);
    take_prefix(power, {"+"});
    const auto [end, error] = std::from_chars(power.data(), power.data() + power.size(), exponent);
    if (error != std::errc() || end != power.data() + power.size()) return std::nullopt;
    fraction = fraction.substr(0, e);
    // Digits that were rounded away, by the printing or by a double, cannot be had back.
    if (exponent > fraction.size() || whole.size() + exponent > 15) return std::nullopt;
  } else if (fraction.size() == 3 && whole != "0" && whole.size() <= 3) {
    return std::nullopt;
  }
  if (whole.empty() || !consists_of(whole, decimal_digits) ||
      !consists_of(fraction, decimal_digits) || !consists_of(fraction.substr(exponent), "0")) {
    return std::nullopt;
  }
  return Numeral{whole, 10, negative, fraction.substr(0, exponent)};
}

}  // namespace

bool Numeral::has_letters() const { return !consists_of(digits, "0123456789_',"); }

std::optional<Numeral> numeral(std::string_view cell, unsigned radix) {
  if (cell.empty()) return std::nullopt;
  Numeral result{.digits = cell};
  if (consists_of(cell, decimal_digits)) return result;
  result.negative = take_prefix(cell, {"-", "−"});
  if (!result.negative) take_prefix(cell, {"+"});
  if (cell.find('.') != std::string_view::npos) return whole_real(cell, result.negative);

  cell = without_type_suffix(cell);
  if (const std::size_t sized = cell.find("'h"); sized != std::string_view::npos) {
    if (!consists_of(cell.substr(0, sized), decimal_digits)) return std::nullopt;
    cell.remove_prefix(sized + 2);
    result.radix = 16;
  } else if (take_prefix(cell, {"0x", "0X", "\\x", "$"})) {
    result.radix = 16;
  } else if (cell.size() > 2 && (cell.ends_with('h') || cell.ends_with('H')) && cell[0] <= '9') {
    cell.remove_suffix(1);
    result.radix = 16;
  } else if (radix != 16 && cell.size() > 2 && consists_of(cell.substr(2), "01_'") &&
             take_prefix(cell, {"0b"})) {
    result.radix = 2;
  }
  if (cell.empty() || cell[0] == '_' || !consists_of(cell, numeral_characters)) return std::nullopt;
  // `B_0` is a name.
  if (result.radix == 0 && cell.find('_') != std::string_view::npos &&
      (cell.back() == '_' || cell[0] > '9')) {
    return std::nullopt;
  }
  result.digits = cell;
  return result;
}

std::optional<Integer> cell_value(std::string_view cell, unsigned radix) {
  const std::optional<Numeral> parts = numeral(cell, radix);
  if (!parts) return std::nullopt;
  std::string digits(parts->digits);
  digits += parts->fraction;
  std::erase_if(digits, [](char c) { return c == '_' || c == '\'' || c == ','; });
  Integer value;
  if (value.set_str(digits, static_cast<int>(parts->radix != 0 ? parts->radix : radix)) != 0) {
    return std::nullopt;
  }
  if (parts->negative) value = -value;
  return value;
}

}  // namespace tfun::expansion
