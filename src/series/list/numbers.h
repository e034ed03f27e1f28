// The spellings of a number in a list.
#pragma once

#include <optional>
#include <string_view>

#include "tfun/number.h"

namespace tfun::expansion {

/// A cell, less its sign, prefix and suffix.
struct Numeral {
  /// With any separators that it has.
  std::string_view digits;
  /// 0 if the cell does not say.
  unsigned radix = 0;
  bool negative = false;
  /// The digits after the point in `1.25e+02`, which the exponent makes whole.
  std::string_view fraction{};
  /// And the zeros that it adds after them.
  std::size_t zeros = 0;

  [[nodiscard]] bool has_letters() const;
};

/// Nothing if the cell is a whole number in no radix. `0b11` is binary unless `radix` is 16.
std::optional<Numeral> numeral(std::string_view cell, unsigned radix = 0);

/// What programs and spreadsheets write where a number is missing: `NaN`, `#N/A`, `null`.
bool marks_missing_number(std::string_view cell);

/// The cell's value, where `radix` is that of a cell which does not say.
std::optional<Integer> cell_value(std::string_view cell, unsigned radix);

}  // namespace tfun::expansion
