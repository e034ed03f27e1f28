// Tells a list's numbers from the numbers that only label its rows and columns.
#pragma once

#include <cstdint>
#include <string>

#include "series/list/sheet.h"

namespace tfun::expansion {

struct Unlabelled {
  /// In the order of their indices.
  Cells cells{};
  std::size_t rows = 0;
  bool had_row_labels = false;
  bool had_column_labels = false;
};

/// Every cell of the sheet.
Unlabelled all_cells(const Sheet& sheet);

/// Less a first row that counts the columns, and a first column that counts the rows or the cells
/// before each. An index beside single values may come in any order.
Unlabelled without_labels(const Sheet& sheet);

/// Whether the cells are 0 .. count - 1 in some order, in decimal or in hexadecimal.
bool lists_each_index(const Cells& cells);

}  // namespace tfun::expansion
