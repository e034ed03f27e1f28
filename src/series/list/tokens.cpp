#include "series/list/tokens.h"

#include <algorithm>
#include <cctype>

#include "series/list/numbers.h"

namespace tfun::expansion {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;
constexpr std::string_view one_character_tokens = "()[]{}\n";

void blank(std::string& text, std::size_t from, std::size_t to) {
  for (std::size_t i = from; i < std::min(to, text.size()); ++i) {
    if (text[i] != '\n') text[i] = ' ';
  }
}

bool is_alphanumeric(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0; }

/// How many bytes of a separator start at `at`; 0 if none does.
std::size_t separator_at(std::string_view text, std::size_t at) {
  const std::string_view rest = text.substr(at);
  if (is_alphanumeric(rest[0])) return 0;
  if (rest[0] == '\'') {
    return at > 0 && is_alphanumeric(text[at - 1]) && rest.size() > 1 && is_alphanumeric(rest[1])
               ? 0
               : 1;
  }
  if (std::string_view(" \t\r\f\v,;|:=\"`&>").find(rest[0]) != nowhere) return 1;
  for (const std::string_view mark : {"->", "\\\\", "\\hline", "→", "↦", "“", "”", "‘", "’"}) {
    if (rest.starts_with(mark)) return mark.size();
  }
  // Box drawing, U+2500 to U+257F.
  return rest.size() >= 3 && (rest.starts_with("\xe2\x94") || rest.starts_with("\xe2\x95")) ? 3 : 0;
}

/// The length of `12,345` if the text at `at` is that in quotes, as a spreadsheet saves it; or 0.
std::size_t grouped_number_at(std::string_view text, std::size_t at) {
  if (at == 0 || text[at - 1] != '"') return 0;
  const std::size_t end = text.find_first_not_of("0123456789,", at);
  if (end == nowhere || text[end] != '"' || end - at < 5 || text[at] == '0') return 0;
  for (std::size_t i = at; i < end; ++i) {
    if ((text[i] == ',') != ((end - i) % 4 == 0)) return 0;
  }
  return text[at] == ',' ? 0 : end - at;
}

std::size_t word_end(std::string_view text, std::size_t at) {
  if (const std::size_t size = grouped_number_at(text, at)) return at + size;
  for (++at; at < text.size(); ++at) {
    if (is_alphanumeric(text[at])) continue;
    if (one_character_tokens.find(text[at]) != nowhere || separator_at(text, at) != 0 ||
        text.substr(at).starts_with("\\x")) {
      break;
    }
  }
  return at;
}

/// Called when a closing bracket has been added.
void drop_cast_or_name(std::vector<std::string_view>& tokens) {
  const std::size_t size = tokens.size();
  if (size < 3 || !opens(tokens[size - 3]) || !is_word(tokens[size - 2])) return;
  const std::string_view before = size > 3 ? tokens[size - 4] : "\n";
  const bool is_named = is_word(before) && before.end() == tokens[size - 3].begin();
  if (numeral(tokens[size - 2])) {
    if (is_named) tokens.erase(tokens.end() - 4);
  } else if (!is_named && tokens.back() == ")") {
    tokens.resize(size - 3);
  }
}

}  // namespace

void blank_comments(std::string& text) {
  bool is_quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view two = std::string_view(text).substr(at, 2);
    if (two[0] == '"' || two[0] == '\n') is_quoted = two[0] == '"' && !is_quoted;
    if (is_quoted) continue;
    if (two == "/*") {
      const std::size_t end = text.find("*/", at + 2);
      blank(text, at, end == nowhere ? end : end + 2);
    } else if (two == "//" || (two[0] == '#' && !marks_missing_number(std::string_view(text).substr(
                                                    at, word_end(text, at) - at)))) {
      blank(text, at, text.find('\n', at));
    }
  }
}

void keep_only_column(std::string& text, std::size_t column) {
  char delimiter = ' ';
  for (const char candidate : {',', '|', ';', '\t'}) {
    if (text.find(candidate) != nowhere) delimiter = candidate;
  }
  std::size_t field = 1;
  bool is_quoted = false;
  char previous = '\n';
  for (char& c : text) {
    const char here = c;
    if (here == '"') is_quoted = !is_quoted;
    // Spaces come in runs, and a Markdown row starts with its bar.
    const bool is_idle =
        (previous == '\n' && (here == ' ' || here == '|')) || (previous == ' ' && here == ' ');
    if (here == '\n') {
      field = 1;
      is_quoted = false;
    } else if (here == delimiter && !is_quoted && !is_idle) {
      ++field;
    } else if (field != column) {
      c = ' ';
    }
    previous = here;
  }
}

std::vector<std::string_view> list_tokens(std::string_view text) {
  std::vector<std::string_view> tokens;
  for (std::size_t at = 0; at < text.size();) {
    if (const std::size_t skipped = separator_at(text, at)) {
      at += skipped;
      continue;
    }
    const std::size_t end =
        one_character_tokens.find(text[at]) != nowhere ? at + 1 : word_end(text, at);
    const std::string_view token = text.substr(at, end - at);
    const bool is_ruler = token.size() > 1 && token.find_first_not_of("-+_*") == nowhere;
    if (!is_ruler) tokens.push_back(token);
    if (closes(token)) drop_cast_or_name(tokens);
    at = end;
  }
  return tokens;
}

}  // namespace tfun::expansion
