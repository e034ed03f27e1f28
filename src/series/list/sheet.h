// The rows of numbers in a text, without its titles, comments and code.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tfun/table.h"

namespace tfun::expansion {

using Cells = std::vector<std::string_view>;

/// Its cells point into its own copy of the text.
class Sheet {
 public:
  /// Reads `column` and `radix` of the options. There is at least one row.
  Sheet(std::string text, const ListOptions& options);
  Sheet(const Sheet&) = delete;
  Sheet& operator=(const Sheet&) = delete;

  /// An error that points at a part of the text.
  [[nodiscard]] InputError error_at(std::string_view cell, const std::string& message) const;
  [[nodiscard]] std::size_t line_of(std::string_view cell) const;
  /// Without its comments.
  [[nodiscard]] std::string_view text() const { return text_; }

  std::vector<Cells> rows;
  /// The bracketed array that the rows come from; empty if they are the text's lines.
  std::string_view array;
  /// Each row is `key: value`, or `[key] = value`.
  bool is_keyed = false;
  /// Words name the rows, or stand above them.
  bool has_headings = false;
  /// The last line of words above them.
  Cells heading;

 private:
  void require_none_missing(const Cells& tokens) const;
  bool take_array(const Cells& tokens);
  void take_lines(const Cells& tokens, unsigned radix);

  std::string text_;
};

/// A cell for a message, in quotes and cut short.
std::string quote_cell(std::string_view cell);

}  // namespace tfun::expansion
