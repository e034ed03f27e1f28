// A list's text, cut into words, brackets and line ends.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tfun::expansion {

// These write spaces over what they remove, so that what is left keeps its place.

/// `//`, `/* */` and `#`, outside double quotes.
void blank_comments(std::string& text);
/// Counted from 1. Fields end at a tab, `;`, `|` or `,`, whichever comes first in that order, and
/// at spaces in a text that has none of them.
void keep_only_column(std::string& text, std::size_t column);

/// Separators and rulers are dropped, and so are casts such as `(byte)` and the `S` of `S[3]`.
std::vector<std::string_view> list_tokens(std::string_view text);

inline bool opens(std::string_view token) { return token == "(" || token == "[" || token == "{"; }
inline bool closes(std::string_view token) { return token == ")" || token == "]" || token == "}"; }
inline bool is_word(std::string_view token) {
  return token != "\n" && !opens(token) && !closes(token);
}

}  // namespace tfun::expansion
