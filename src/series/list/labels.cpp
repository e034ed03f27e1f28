#include "series/list/labels.h"

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "series/list/numbers.h"

namespace tfun::expansion {
namespace {

using Rows = std::span<const Cells>;

/// Labels have a radix of their own: decimal indices stand beside hexadecimal values, and back.
constexpr std::array<unsigned, 3> label_radices{10, 16, 2};

bool counts_by(const Cells& labels, std::size_t first, std::size_t step) {
  return std::any_of(label_radices.begin(), label_radices.end(), [&](unsigned radix) {
    for (std::size_t i = 0; i < labels.size(); ++i) {
      if (cell_value(labels[i], radix) != Integer(first + i * step)) return false;
    }
    return true;
  });
}

bool counts(const Cells& labels) { return counts_by(labels, 0, 1) || counts_by(labels, 1, 1); }

/// For each index from 0, the cell that holds it.
std::optional<std::vector<std::size_t>> places_of_indices(const Cells& cells) {
  for (const unsigned radix : label_radices) {
    std::vector<std::size_t> places(cells.size(), cells.size());
    std::size_t i = 0;
    for (; i < cells.size(); ++i) {
      const Integer index = cell_value(cells[i], radix).value_or(-1);
      if (index < 0 || index >= cells.size() || places[index.get_ui()] < i) break;
      places[index.get_ui()] = i;
    }
    if (i == cells.size()) return places;
  }
  return std::nullopt;
}

Cells column_of(Rows rows, std::size_t index) {
  Cells column;
  for (const Cells& row : rows) column.push_back(row[index]);
  return column;
}

Unlabelled cells_from(Rows rows, std::size_t first_column) {
  Unlabelled result{.rows = rows.size(), .had_row_labels = first_column > 0};
  for (const Cells& row : rows) {
    result.cells.insert(result.cells.end(), row.begin() + first_column, row.end());
  }
  return result;
}

std::optional<Unlabelled> without_row_labels(const Sheet& sheet, Rows rows) {
  const std::size_t size = rows[0].size();
  if (rows.size() < 2 || size < 2) return std::nullopt;
  const auto odd_row =
      std::find_if(rows.begin(), rows.end(), [&](const Cells& row) { return row.size() != size; });
  const Cells labels = column_of(rows, 0);
  if (size == 2 && odd_row == rows.end()) {
    if (const auto places = places_of_indices(labels)) {
      if (rows.size() > 2 && !counts(labels) && counts(column_of(rows, 1))) {
        throw InputError(
            "either column could be the index: give --column 1 if the first holds the values, and "
            "sort the rows by it if not");
      }
      Unlabelled result{.rows = rows.size(), .had_row_labels = true};
      for (const std::size_t place : *places) result.cells.push_back(rows[place][1]);
      return result;
    }
  }
  if (!counts(labels) && !counts_by(labels, 0, size - 1)) return std::nullopt;
  // Only the last row of a grid may be short.
  if (odd_row != rows.end() &&
      (odd_row != rows.end() - 1 || odd_row->size() > size || odd_row->size() < 2)) {
    throw sheet.error_at(odd_row->front(),
                         "this row has a different number of cells than the first");
  }
  // A data frame saves an index of its own before the table's.
  const bool has_two = size == 3 && odd_row == rows.end() && counts(column_of(rows, 1));
  return cells_from(rows, has_two ? 2 : 1);
}

}  // namespace

Unlabelled all_cells(const Sheet& sheet) { return cells_from(sheet.rows, 0); }

Unlabelled without_labels(const Sheet& sheet) {
  const Rows rows = sheet.rows;
  const bool has_header = rows.size() >= 2 && rows[0].size() >= 2 && counts(rows[0]);
  const bool header_is_short = has_header && rows[1].size() == rows[0].size() + 1;
  // In a table of two long rows, the first column counts only by chance.
  const bool lies_across = has_header && rows.size() == 2 && rows[0].size() > 2;
  std::optional<Unlabelled> result;
  if (!lies_across) result = without_row_labels(sheet, rows.subspan(header_is_short ? 1 : 0));
  if (result) {
    result->had_column_labels = header_is_short;
    return *std::move(result);
  }
  if (sheet.is_keyed) throw sheet.error_at(sheet.array, "the keys are not 0, 1, 2, …, each once");
  if (!has_header || rows[1].size() != rows[0].size()) return all_cells(sheet);
  result = cells_from(rows.subspan(1), 0);
  result->had_column_labels = true;
  return *std::move(result);
}

bool lists_each_index(const Cells& cells) { return places_of_indices(cells).has_value(); }

}  // namespace tfun::expansion
