// Text to tokens.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "lang/reader/refusal.h"
#include "tfun/function.h"

namespace tfun::lang::reader {

/// Whose grammar a text has, and whose arithmetic. C stands for C++ too.
struct Dialect {
  Language syntax = Language::bare;
  /// Bare also for a fragment of a typed language that names no type.
  Language meaning = Language::bare;
  bool math = false;
  /// In JavaScript, the inputs are BigInts.
  bool big_integers = false;
};

enum class Operator : std::uint8_t {
  none,
  add,
  subtract,
  multiply,
  divide,
  double_slash,  ///< Python's floor division; u / (1 + 2v) in --math.
  remainder,
  modulo,  ///< `mod`, which binds loosest.
  power,
  up_arrow,  ///< (1 + 2u)^v.
  bit_and,
  bit_or,
  bit_xor,
  and_not,
  shift_left,
  shift_right,
  shift_right_unsigned,
  rotate_left,
  rotate_right,
  equal,
  unequal,
  less,
  at_most,
  greater,
  at_least,
  both,
  either,
  negate,
  complement,
  logical_not,
};

constexpr bool is_comparison(Operator op) {
  return op >= Operator::equal && op <= Operator::at_least;
}
constexpr bool is_shift(Operator op) {
  return op >= Operator::shift_left && op <= Operator::rotate_right;
}
constexpr bool is_bitwise(Operator op) {
  return op >= Operator::bit_and && op <= Operator::and_not;
}

struct Token {
  enum class Kind : std::uint8_t { name, number, string, symbol, end };

  /// For a symbol, its usual spelling, whichever was written.
  std::string_view text{};
  Place place = 0;
  Kind kind = Kind::end;
  /// What a symbol means between two operands, or before the `=` of a compound assignment.
  Operator op = Operator::none;
  bool assigns : 1 = false;
  bool starts_line : 1 = false;
  bool follows_space : 1 = false;
  /// A `//` comment follows that Python would read as a division.
  bool precedes_doubtful_comment : 1 = false;

  [[nodiscard]] bool is(std::string_view spelling) const {
    return text.size() == spelling.size() && !text.empty() && text[0] == spelling[0] &&
           text == spelling;
  }
  [[nodiscard]] bool is_name() const { return kind == Kind::name; }
  [[nodiscard]] bool is_end() const { return kind == Kind::end; }
  [[nodiscard]] bool opens() const { return is("(") || is("[") || is("{"); }
  [[nodiscard]] bool closes() const { return is(")") || is("]") || is("}"); }
};

/// The last token is an end. The tokens point into `text`. Bare text's rules are loose enough to
/// get through any of the languages, so that its tokens can tell which one a text is in.
std::vector<Token> tokenize(std::string_view text, const Dialect& dialect);

/// A number token without its separators, and with superscripts lowered.
std::string plain_digits(std::string_view number);

/// Whether `word` is one of `words`, which have a space between them.
bool is_among(std::string_view word, std::string_view words);

}  // namespace tfun::lang::reader
