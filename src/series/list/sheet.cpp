// Finds the numbers in a text. If a pair of brackets holds most of them and nothing else, the text
// is code or JSON, and that array is the list. Otherwise the list is the lines that hold numbers
// only; other lines may stand above and below them, and are an error between them.
#include "series/list/sheet.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "series/list/numbers.h"
#include "series/list/tokens.h"

namespace tfun::expansion {
namespace {

/// A line that starts with words is a named row, not a title, if so many numbers follow.
constexpr std::size_t shortest_named_row = 4;

bool is_number(std::string_view cell) { return numeral(cell).has_value(); }
bool starts_with_digit(std::string_view cell) { return cell[0] >= '0' && cell[0] <= '9'; }
/// A number that is no word, as `f` and `add` may be.
bool is_figure(std::string_view cell) { return starts_with_digit(cell) && is_number(cell); }

/// A pair of brackets with numbers and brackets alone between them.
struct Bracketed {
  std::size_t open;
  std::size_t close;
  std::size_t numbers;
  /// The last word before it that is no number.
  std::string_view name;
};

struct Brackets {
  /// The outermost ones, of two numbers or more.
  std::vector<Bracketed> arrays;
  std::size_t numbers = 0;
  /// An opening bracket that the text's last numbers leave open.
  std::string_view unclosed;
};

Brackets find_brackets(const Cells& tokens) {
  Brackets found;
  // Those that have held no other word so far. `numbers` is the count before each.
  std::vector<Bracketed> open;
  std::string_view name;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (opens(tokens[i])) {
      open.push_back({i, 0, found.numbers, name});
    } else if (closes(tokens[i]) && !open.empty()) {
      const Bracketed array{open.back().open, i, found.numbers - open.back().numbers, name};
      open.pop_back();
      while (!found.arrays.empty() && found.arrays.back().open > array.open)
        found.arrays.pop_back();
      if (array.numbers >= 2) found.arrays.push_back(array);
    } else if (is_number(tokens[i])) {
      ++found.numbers;
    } else if (is_word(tokens[i])) {
      open.clear();
      name = tokens[i];
    }
  }
  if (!open.empty() && open[0].numbers < found.numbers) found.unclosed = tokens[open[0].open];
  return found;
}

/// The words between each `is_end` token and the next.
template <class IsEnd>
std::vector<Cells> split_rows(std::span<const std::string_view> tokens, IsEnd is_end) {
  std::vector<Cells> rows(1);
  for (const std::string_view token : tokens) {
    if (is_word(token)) rows.back().push_back(token);
    if (is_end(token) && !rows.back().empty()) rows.emplace_back();
  }
  if (rows.back().empty()) rows.pop_back();
  return rows;
}

/// Strips a row's name, and returns whether numbers alone are left. `B_7 = 3` becomes `7 3`.
bool make_numeric(Cells& line) {
  const std::size_t mark = line[0].rfind('_');
  if (line.size() == 2 && mark == 1 && is_number(line[0].substr(2)) && is_number(line[1])) {
    line[0].remove_prefix(2);
  }
  const auto tail = std::find_if_not(line.rbegin(), line.rend(), is_number).base();
  if (tail == line.begin()) return true;
  if (static_cast<std::size_t>(line.end() - tail) < shortest_named_row ||
      std::any_of(line.begin(), tail, is_figure) || (is_number(line[0]) && line[0].size() > 1)) {
    return false;
  }
  line.erase(line.begin(), tail);
  return true;
}

/// If most lines are numbers and then words, the words are a column of remarks.
void drop_remarks(std::vector<Cells>& lines) {
  const auto remark_in = [](Cells& line) {
    const auto word = std::find_if_not(line.begin(), line.end(), is_number);
    const bool is_remark = word != line.begin() && word != line.end() && !starts_with_digit(*word);
    return is_remark ? word : line.end();
  };
  const std::size_t remarked = std::count_if(
      lines.begin(), lines.end(), [&](Cells& line) { return remark_in(line) != line.end(); });
  if (remarked < 4 || 2 * remarked <= lines.size()) return;
  for (Cells& line : lines) line.erase(remark_in(line), line.end());
}

/// A line at the edge of the list that is more likely a row with a slip in it than a title.
bool is_damaged_row(const Cells& line, const Cells& neighbour) {
  return line.size() == neighbour.size() && starts_with_digit(line[0]) &&
         (is_number(line[0]) || std::all_of(line.begin(), line.end(), starts_with_digit));
}

/// A header such as `a,b` above numbers that have no letters.
bool starts_with_lettered_header(const std::vector<Cells>& rows) {
  const auto is_lettered = [](std::string_view cell) {
    return numeral(cell)->radix == 0 && numeral(cell)->has_letters();
  };
  const auto is_name = [&](std::string_view cell) { return is_lettered(cell) && cell[0] > '9'; };
  return rows.size() > 2 && std::all_of(rows[0].begin(), rows[0].end(), is_name) &&
         std::none_of(rows.begin() + 1, rows.end(), [&](const Cells& row) {
           return std::any_of(row.begin(), row.end(), is_lettered);
         });
}

}  // namespace

std::string quote_cell(std::string_view cell) {
  constexpr std::size_t longest = 40;
  return fmt::format("'{:.{}}{}'", cell, longest, cell.size() > longest ? "…" : "");
}

Sheet::Sheet(std::string text, const ListOptions& options) : text_(std::move(text)) {
  blank_comments(text_);
  if (options.column != 0) keep_only_column(text_, options.column);
  const Cells tokens = list_tokens(text_);
  require_none_missing(tokens);
  if (options.column != 0 || !take_array(tokens)) take_lines(tokens, options.radix);
}

std::size_t Sheet::line_of(std::string_view cell) const {
  return 1 + std::count(text_.data(), cell.data(), '\n');
}

InputError Sheet::error_at(std::string_view cell, const std::string& message) const {
  std::string_view before(text_.data(), cell.data() - text_.data());
  before.remove_prefix(before.rfind('\n') + 1);
  const auto starts_character = [](char c) { return (c & 0xc0) != 0x80; };
  return InputError(message, line_of(cell),
                    1 + std::count_if(before.begin(), before.end(), starts_character));
}

/// At the list's start such a word would pass for a heading, and shift all that follows.
void Sheet::require_none_missing(const Cells& tokens) const {
  std::string_view previous = "\n";
  for (const std::string_view token : tokens) {
    if (!is_word(token)) continue;
    for (const auto& [mark, neighbour] : {std::pair(token, previous), std::pair(previous, token)}) {
      if (!starts_with_digit(mark) && marks_missing_number(mark) && is_number(neighbour)) {
        throw error_at(mark, fmt::format("{} is not a whole number", quote_cell(mark)));
      }
    }
    previous = token;
  }
}

bool Sheet::take_array(const Cells& tokens) {
  const Brackets found = find_brackets(tokens);
  if (!found.unclosed.empty()) {
    throw error_at(found.unclosed, "this bracket is never closed: is the list cut short?");
  }
  if (found.arrays.empty()) return false;
  // tfun's own JSON names its list.
  auto chosen = std::find_if(found.arrays.begin(), found.arrays.end(), [](const Bracketed& each) {
    return each.name == "values" || each.name == "coefficients";
  });
  if (chosen == found.arrays.end() || tokens[0] != "{") {
    chosen = std::max_element(
        found.arrays.begin(), found.arrays.end(),
        [](const Bracketed& a, const Bracketed& b) { return a.numbers < b.numbers; });
    for (const Bracketed& other : found.arrays) {
      if (other.open == chosen->open || 2 * other.numbers < chosen->numbers) continue;
      // With no word between them, they are the rows of one list.
      if (other.name.data() == chosen->name.data()) return false;
      throw error_at(tokens[other.open],
                     fmt::format("there is a list here and another on line {}: keep one of them",
                                 line_of(tokens[chosen->open])));
    }
    if (2 * chosen->numbers < found.numbers) return false;
  }

  array = {tokens[chosen->open].begin(), tokens[chosen->close].end()};
  is_keyed = array.find_first_of(":=") != std::string_view::npos;
  std::size_t words = 0;
  rows = split_rows(std::span(tokens).subspan(chosen->open, chosen->close - chosen->open),
                    [&](std::string_view token) {
                      return is_keyed ? is_word(token) && ++words % 2 == 0 : closes(token);
                    });
  return true;
}

void Sheet::take_lines(const Cells& tokens, unsigned radix) {
  std::vector<Cells> lines =
      split_rows(tokens, [](std::string_view token) { return token == "\n"; });
  drop_remarks(lines);
  const auto not_a_number = [&](const Cells& line) {
    const std::string_view cell = *std::find_if_not(line.begin(), line.end(), is_number);
    return error_at(cell, fmt::format("{} is not a whole number{}", quote_cell(cell),
                                      line.size() > 1 ? " (--column picks one column)" : ""));
  };
  const Cells* header = nullptr;
  const Cells* footer = nullptr;
  for (Cells& line : lines) {
    const std::size_t size = line.size();
    if (make_numeric(line)) {
      if (footer != nullptr) throw not_a_number(*footer);
      if (rows.empty() && header != nullptr && is_damaged_row(*header, line)) {
        throw not_a_number(*header);
      }
      has_headings = has_headings || header != nullptr || line.size() != size;
      rows.push_back(std::move(line));
    } else if (rows.empty()) {
      header = &line;
    } else if (footer == nullptr && (header == nullptr || line != *header)) {
      footer = &line;
    }
  }
  if (rows.empty()) {
    if (header != nullptr) throw not_a_number(*header);
    throw InputError("the list has no numbers");
  }
  if (header != nullptr) heading = *header;
  if (footer != nullptr && is_damaged_row(*footer, rows.back())) throw not_a_number(*footer);
  if (radix != 16 && starts_with_lettered_header(rows)) {
    rows.erase(rows.begin());
    has_headings = true;
  }
}

}  // namespace tfun::expansion
