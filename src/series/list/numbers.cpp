#include "series/list/numbers.h"

#include <algorithm>
#include <array>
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
  std::size_t exponent = 0;
  const std::size_t e = text.find_first_of("eE");
  if (e != std::string_view::npos) {
    std::string_view power = text.substr(e + 1);
    take_prefix(power, {"+"});
    const auto [end, error] = std::from_chars(power.data(), power.data() + power.size(), exponent);
    if (error != std::errc() || end != power.data() + power.size()) return std::nullopt;
  }
  const std::string_view whole = text.substr(0, std::min(e, text.find('.')));
  std::string_view fraction = text.substr(0, e).substr(whole.size());
  fraction.remove_prefix(fraction.empty() ? 0 : 1);
  const std::size_t moved = std::min(exponent, fraction.size());
  // A double rounds after 15 digits, and its usual printing after 6.
  const std::size_t most_digits = exponent > moved ? 6 : 15;
  const bool may_be_grouped =
      e == std::string_view::npos && fraction.size() == 3 && whole != "0" && whole.size() <= 3;
  if (whole.empty() || may_be_grouped || exponent > most_digits ||
      whole.size() + exponent > most_digits || !consists_of(whole, decimal_digits) ||
      !consists_of(fraction, decimal_digits) || !consists_of(fraction.substr(moved), "0")) {
    return std::nullopt;
  }
  return Numeral{whole, 10, negative, fraction.substr(0, moved), exponent - moved};
}

}  // namespace

bool Numeral::has_letters() const { return !consists_of(digits, "0123456789_',"); }

std::optional<Numeral> numeral(std::string_view cell, unsigned radix) {
  if (cell.empty()) return std::nullopt;
  Numeral result{.digits = cell};
  if (consists_of(cell, decimal_digits)) return result;
  result.negative = take_prefix(cell, {"-", "−"});
  if (!result.negative) take_prefix(cell, {"+"});
  if (cell.find_first_of(".+") != std::string_view::npos) return whole_real(cell, result.negative);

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

bool marks_missing_number(std::string_view cell) {
  constexpr std::array<std::string_view, 18> marks{
      "NaN", "nan",  "inf",  "-inf", "Inf",     "Infinity", "-Infinity", "NA",    "N/A",
      "n/a", "null", "None", "#N/A", "#VALUE!", "#DIV/0!",  "#REF!",     "#NUM!", "#NAME?"};
  return std::find(marks.begin(), marks.end(), cell) != marks.end();
}

std::optional<Integer> cell_value(std::string_view cell, unsigned radix) {
  const std::optional<Numeral> parts = numeral(cell, radix);
  if (!parts) return std::nullopt;
  std::string digits(parts->digits);
  digits.append(parts->fraction).append(parts->zeros, '0');
  std::erase_if(digits, [](char c) { return c == '_' || c == '\'' || c == ','; });
  Integer value;
  if (value.set_str(digits, static_cast<int>(parts->radix != 0 ? parts->radix : radix)) != 0) {
    return std::nullopt;
  }
  if (parts->negative) value = -value;
  return value;
}

}  // namespace tfun::expansion
