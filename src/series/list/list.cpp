// Decides what a sheet's cells mean. A list of values has 2^w numbers below 2^w, which rules out
// nearly every wrong choice of labels or radix. Where two choices are left the list is refused,
// and the message names the option that settles it.
#include "series/list/list.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <span>

#include "core/budget.h"
#include "core/word.h"
#include "series/list/labels.h"
#include "series/list/numbers.h"

namespace tfun::expansion {
namespace {

/// The most that reading takes for a byte of text: that of a list of single digits, one a line.
constexpr double bytes_to_read_a_byte = 80;
/// Fewer labels than this may count up by chance.
constexpr std::size_t convincing_labels = 4;

struct Numbers {
  std::vector<Integer> values{};
  /// That of the cells that do not say, or else of the first cell.
  unsigned radix = 10;
};

std::string_view radix_name(unsigned radix) {
  return radix == 2 ? "binary" : radix == 8 ? "octal" : radix == 10 ? "decimal" : "hexadecimal";
}

void require_usable(const std::string& text, const ListOptions& options) {
  const unsigned radix = options.radix;
  if (radix != 0 && radix != 2 && radix != 8 && radix != 10 && radix != 16) {
    throw InputError("--radix is 2, 8, 10 or 16");
  }
  Budget(options.limits)
      .require_memory(bytes_to_read_a_byte * static_cast<double>(text.size()), "reading this list");
}

/// Without a radix, and with leading zeros, a cell may be any of several things.
std::vector<unsigned> plausible_radices(const Sheet& sheet, const Cells& cells, bool is_bounded) {
  bool has_letters = false;
  bool is_padded = false;
  bool is_aligned = true;
  for (const std::string_view cell : cells) {
    const Numeral parts = *numeral(cell);
    is_aligned = is_aligned && cell.size() == cells[0].size();
    if (parts.radix != 0) continue;
    has_letters = has_letters || parts.has_letters();
    is_padded = is_padded || (parts.digits.size() > 1 && parts.digits[0] == '0');
  }
  if (has_letters && !is_bounded && !is_aligned) {
    throw InputError(
        "some numbers have letters and no 0x: if all are hexadecimal, give --radix 16");
  }
  if (has_letters) return {16};
  if (!is_padded) return {10};
  std::vector<unsigned> radices{10, 16};
  if (is_aligned) radices.push_back(2);
  if (!sheet.array.empty()) radices.push_back(8);
  return radices;
}

/// With `bits`, each must fit in so many, signed or not.
Numbers read_in_radix(const Sheet& sheet, const Cells& cells, unsigned radix,
                      std::optional<Width> bits) {
  Numbers result{.radix = numeral(cells[0], radix)->radix};
  const Integer size = power_of_two(bits.value_or(0));
  const Integer least = -size / 2;
  for (const std::string_view cell : cells) {
    std::optional<Integer> value = cell_value(cell, radix);
    if (!value) {
      throw sheet.error_at(cell, fmt::format("{} is not {}", quote_cell(cell), radix_name(radix)));
    }
    const bool is_bare = numeral(cell, radix)->radix == 0;
    if (bits && (*value >= size || *value < least)) {
      throw sheet.error_at(
          cell,
          fmt::format("{}{} is too large: a list of {} values holds 0 to {}", quote_cell(cell),
                      is_bare ? fmt::format(", read as {},", radix_name(radix)) : "", cells.size(),
                      cells.size() - 1));
    }
    if (is_bare && cell.size() > 1) result.radix = radix;
    result.values.push_back(*std::move(value));
  }
  if (result.radix == 0) result.radix = radix;
  return result;
}

Numbers read_numbers(const Sheet& sheet, const Cells& cells, unsigned radix,
                     std::optional<Width> bits) {
  if (radix != 0) return read_in_radix(sheet, cells, radix, bits);
  const std::vector<unsigned> radices = plausible_radices(sheet, cells, bits.has_value());
  std::optional<Numbers> chosen;
  for (const unsigned candidate : radices) {
    Numbers reading;
    try {
      reading = read_in_radix(sheet, cells, candidate, bits);
    } catch (const InputError&) {
      continue;
    }
    if (!chosen) {
      chosen = std::move(reading);
    } else if (chosen->values != reading.values) {
      throw InputError(fmt::format(
          "the numbers have leading zeros, and can be {} or {}: give --radix {} or --radix {}",
          radix_name(chosen->radix), radix_name(candidate), chosen->radix, candidate));
    }
  }
  // If none fits, the likeliest says why.
  return chosen ? *std::move(chosen) : read_in_radix(sheet, cells, radices[0], bits);
}

std::string describe_list(const Unlabelled& list, unsigned radix) {
  const std::string_view labels = list.had_row_labels && list.had_column_labels
                                      ? ", with row and column labels"
                                  : list.had_row_labels    ? ", with an index column"
                                  : list.had_column_labels ? ", with an index row"
                                                           : "";
  return fmt::format("{} {} numbers{}", list.cells.size(), radix_name(radix), labels);
}

/// `c56b90ad3ef84712`: the values of 4 or 8 bits, run together.
void split_run_of_digits(Unlabelled& list, unsigned& radix) {
  const std::string_view run = numeral(list.cells[0])->digits;
  if (run.size() != 16 && run.size() != 512) return;
  const std::size_t size = run.size() == 16 ? 1 : 2;
  list.cells.clear();
  for (std::size_t at = 0; at < run.size(); at += size) list.cells.push_back(run.substr(at, size));
  if (!std::all_of(list.cells.begin(), list.cells.end(), [](auto cell) { return numeral(cell); })) {
    list.cells = {run};
  }
  radix = 16;
}

Unlabelled value_cells(const Sheet& sheet, std::optional<Width> width) {
  Unlabelled whole = all_cells(sheet);
  const std::size_t count = whole.cells.size();
  if (sheet.is_keyed || !std::has_single_bit(count)) return without_labels(sheet);
  // Labels leave a power of two only if they are half of the cells.
  const bool may_have_labels = whole.rows == 2 || 2 * whole.rows == count;
  if (width ? std::countr_zero(count) == static_cast<int>(*width)
            : !may_have_labels || lists_each_index(whole.cells)) {
    return whole;
  }
  Unlabelled list = without_labels(sheet);
  if (!std::has_single_bit(list.cells.size())) return whole;
  if (!width && !sheet.has_headings && list.cells.size() < std::min(count, convincing_labels)) {
    throw InputError(
        fmt::format("these are {} values, or {} with their indices: give -w {} or -w {}", count,
                    count / 2, std::countr_zero(count), std::countr_zero(count) - 1));
  }
  return list;
}

/// Points at what is likely to have cost the list its right length.
void explain_odd_count(const Sheet& sheet, std::size_t count) {
  const std::size_t usual = sheet.rows[sheet.rows.size() / 2].size();
  const std::string problem = fmt::format("the list has {} values, and should have 2^w", count);
  for (const Cells& row : std::span(sheet.rows).first(sheet.rows.size() - 1)) {
    if (row.size() == usual || (&row == sheet.rows.data() && row.size() > 2)) continue;
    throw sheet.error_at(row[0], fmt::format("{}: this row has {} where others have {}", problem,
                                             row.size(), usual));
  }
  if (!sheet.heading.empty() && std::has_single_bit(count + count / sheet.rows.size())) {
    throw sheet.error_at(sheet.heading[0], problem + ": this line is taken for a heading");
  }
}

/// Refuses a table that has too many columns of values, or none.
void require_one_list(const Sheet& sheet, const Unlabelled& list,
                      const std::vector<std::uint32_t>& values, Width width) {
  if (!sheet.array.empty() || list.rows < convincing_labels) return;
  const std::size_t columns = values.size() / list.rows;
  if (columns > 1 && *std::max_element(values.begin(), values.end()) < list.rows) {
    throw InputError(fmt::format(
        "each of the {} columns could be a list by itself, or an index with a slip in it: give "
        "--column to pick one, or -w {} to read the rows one after another",
        columns, width));
  }
  if (columns == 1 && !list.had_row_labels && !sheet.heading.empty() &&
      std::is_sorted(values.begin(), values.end()) && lists_each_index(list.cells)) {
    throw InputError(fmt::format(
        "the one column only counts the rows: give -w {} if the identity is meant", width));
  }
}

}  // namespace

Width width_of_list(std::size_t count, std::optional<Width> width) {
  const auto bits = static_cast<Width>(std::countr_zero(count));
  if (count < 2 || !std::has_single_bit(count)) {
    throw InputError(fmt::format("the list has {} value{}, and a function of w bits has 2^w", count,
                                 count == 1 ? "" : "s"));
  }
  if (width && *width != bits) {
    throw InputError(fmt::format("the list has {} values, so its width is {}", count, bits));
  }
  return bits;
}

List<std::vector<std::uint32_t>> read_value_list(std::string text, const ListOptions& options) {
  require_usable(text, options);
  const Sheet sheet(std::move(text), options);
  Unlabelled list = value_cells(sheet, options.width);
  unsigned radix = options.radix;
  if (list.cells.size() == 1) split_run_of_digits(list, radix);
  if (!std::has_single_bit(list.cells.size())) explain_odd_count(sheet, list.cells.size());
  const Width width = width_of_list(list.cells.size(), options.width);
  const Numbers numbers = read_numbers(sheet, list.cells, radix, width);

  List<std::vector<std::uint32_t>> result{.read_as = describe_list(list, numbers.radix)};
  for (const Integer& value : numbers.values)
    result.numbers.push_back(low64(value) & mask64(width));
  if (!options.width) require_one_list(sheet, list, result.numbers, width);
  return result;
}

List<std::vector<Integer>> read_coefficient_list(std::string text, const ListOptions& options) {
  require_usable(text, options);
  const Sheet sheet(std::move(text), options);
  const Unlabelled list = without_labels(sheet);
  // No count tells a grid from a table of several columns here, so only a full one is taken.
  const bool is_grid = list.rows > 1 && list.cells.size() > list.rows && sheet.array.empty();
  const bool is_full =
      options.width && *options.width < 64 && list.cells.size() == std::size_t{1} << *options.width;
  if (is_grid && !(is_full && list.cells.size() >= convincing_labels * list.rows)) {
    throw InputError(
        "the rows have several numbers, and no index that counts them: give --sparse for pairs of "
        "an index and a coefficient, --column for one column, or put the whole list in [ ]");
  }
  Numbers numbers = read_numbers(sheet, list.cells, options.radix, std::nullopt);
  return {std::move(numbers.values), describe_list(list, numbers.radix)};
}

List<Terms> read_term_list(std::string text, const ListOptions& options) {
  require_usable(text, options);
  const Sheet sheet(std::move(text), options);
  for (const Cells& row : sheet.rows) {
    if (row.size() != 2) throw sheet.error_at(row[0], "a row is an index and a coefficient");
  }
  const Cells cells = all_cells(sheet).cells;
  const Numbers numbers = read_numbers(sheet, cells, options.radix, std::nullopt);
  List<Terms> result{.read_as =
                         fmt::format("{} {} pairs", cells.size() / 2, radix_name(numbers.radix))};
  for (std::size_t i = 0; i < cells.size(); i += 2) {
    if (!result.numbers.emplace(numbers.values[i], numbers.values[i + 1]).second) {
      throw sheet.error_at(cells[i], fmt::format("the index {} comes twice", quote_cell(cells[i])));
    }
  }
  return result;
}

bool is_only_a_list(std::string text) try {
  const Sheet sheet(std::move(text), {});
  const Cells cells = all_cells(sheet).cells;
  if (cells.size() < 4) return false;
  const bool is_array = !sheet.array.empty();
  const std::string_view before(sheet.text().begin(), (is_array ? sheet.array : cells[0]).begin());
  const std::string_view after(is_array ? sheet.array.end() : cells.back().end(),
                               sheet.text().end());
  if (after.find_first_not_of(" \t\n,;|\"')]}") != std::string_view::npos) return false;
  if (!is_array) {
    return sheet.rows.size() > 1 ? before.find_first_of("{=") == std::string_view::npos
                                 : before.find_first_not_of(" \t\n\"") == std::string_view::npos;
  }
  // A declaration may come first, but no operator, and no call but of a constructor.
  const bool is_call = sheet.array[0] == '(' && !before.empty() &&
                       std::isalnum(static_cast<unsigned char>(before.back())) != 0;
  if (is_call && !before.ends_with("array") && !before.ends_with("Array") &&
      !before.ends_with("bytes"))
    return false;
  return before.find_first_of("+-*/%^&|~!?)") == std::string_view::npos &&
         before.find("return") == std::string_view::npos &&
         (before.find('(') == std::string_view::npos || before.find('=') < before.find('('));
} catch (const InputError&) {
  return false;
}

}  // namespace tfun::expansion
