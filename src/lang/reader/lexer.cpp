#include "lang/reader/lexer.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "lang/read.h"

namespace tfun::lang::reader {
namespace {

struct Symbol {
  std::string_view text;
  Operator op = Operator::none;
  /// It has a compound assignment.
  bool compounds = false;
};

/// The commonest come first, and a longer symbol before those that it starts with.
constexpr auto symbols = std::to_array<Symbol>({
    {";"},
    {"("},
    {")"},
    {","},
    {"{"},
    {"}"},
    {"["},
    {"]"},
    {"===", Operator::equal},
    {"==", Operator::equal},
    {"=>"},
    {"="},
    {"++"},
    {"+", Operator::add, true},
    {"**", Operator::power, true},
    {"*", Operator::multiply, true},
    {"^", Operator::bit_xor, true},
    {">>>", Operator::shift_right_unsigned, true},
    {">>", Operator::shift_right, true},
    {">=", Operator::at_least},
    {">", Operator::greater},
    {"<<<", Operator::rotate_left, true},
    {"<<", Operator::shift_left, true},
    {"<=", Operator::at_most},
    {"<", Operator::less},
    {"--"},
    {"->"},
    {"-", Operator::subtract, true},
    {"&&", Operator::both},
    {"&^", Operator::and_not, true},
    {"&", Operator::bit_and, true},
    {"||", Operator::either},
    {"|", Operator::bit_or, true},
    {"//", Operator::double_slash, true},
    {"/", Operator::divide, true},
    {"%", Operator::remainder, true},
    {"!==", Operator::unequal},
    {"!=", Operator::unequal},
    {"!"},
    {"~"},
    {"?"},
    {"::"},
    {":="},
    {":"},
    {"..="},
    {"..."},
    {".."},
    {"."},
    {"##"},
    {"#"},
    {"@"},
    {"'"},
});

struct Synonym {
  std::string_view written;
  std::string_view usual;
  Operator op = Operator::none;
};

/// What a web page or a word processor makes of plain symbols.
constexpr auto typography = std::to_array<Synonym>({
    {"−", "-", Operator::subtract},
    {"–", "-", Operator::subtract},
    {"→", "->"},
    {"↦", "->"},
    {"←", "="},
    {"≥", ">=", Operator::at_least},
    {"≤", "<=", Operator::at_most},
    {"≠", "!=", Operator::unequal},
    {"∗", "*", Operator::multiply},
});

constexpr auto math_symbols = std::to_array<Synonym>({
    {"⊕", "XOR", Operator::bit_xor},
    {"∧", "&", Operator::bit_and},
    {"∨", "|", Operator::bit_or},
    {"¬", "~"},
    {"·", "*", Operator::multiply},
    {"⋅", "*", Operator::multiply},
    {"×", "*", Operator::multiply},
    {"↑", "↑", Operator::up_arrow},
    {"≪", "<<", Operator::shift_left},
    {"≫", ">>", Operator::shift_right},
    {"⋘", "<<<", Operator::rotate_left},
    {"⋙", "⋙", Operator::rotate_right},
    {"Σ", "Σ"},
    {"∑", "Σ"},
    {"…", ".."},
});

/// With or without LaTeX's backslash, in either case.
constexpr auto math_words = std::to_array<Synonym>({
    {"xor", "XOR", Operator::bit_xor},
    {"oplus", "XOR", Operator::bit_xor},
    {"and", "&", Operator::bit_and},
    {"wedge", "&", Operator::bit_and},
    {"land", "&", Operator::bit_and},
    {"or", "|", Operator::bit_or},
    {"vee", "|", Operator::bit_or},
    {"lor", "|", Operator::bit_or},
    {"not", "~"},
    {"neg", "~"},
    {"mod", "mod", Operator::modulo},
    {"bmod", "mod", Operator::modulo},
    {"pmod", "mod", Operator::modulo},
    {"cdot", "*", Operator::multiply},
    {"times", "*", Operator::multiply},
    {"uparrow", "↑", Operator::up_arrow},
    {"mapsto", "->"},
    {"sum_", "Σ"},
});

constexpr auto python_words = std::to_array<Synonym>(
    {{"and", "and", Operator::both}, {"or", "or", Operator::either}, {"not", "not"}});

constexpr auto superscripts =
    std::to_array<std::string_view>({"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"});

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_' || c == '$'; }
bool is_word_part(char c) { return is_letter(c) || is_digit(c); }

/// Whether the words of a `//` comment make an expression, as in `x // 2` but not `x // fold it`.
/// Long words in lower case are taken for prose, unless they occur in the text `before`.
bool could_be_divisor(std::string_view rest, std::string_view before) {
  bool after_operand = false;
  bool is_prose = true;
  for (std::size_t i = 0; i < rest.size() && rest[i] != '#' && rest[i] != ';';) {
    std::size_t end = i;
    while (end < rest.size() && is_word_part(rest[end])) ++end;
    if (end > i) {
      if (after_operand) return false;
      is_prose = is_prose && end - i > 2 && !is_digit(rest[i]) && (rest[end - 1] & 0x20) != 0 &&
                 before.find(rest.substr(i, end - i)) == std::string_view::npos;
      after_operand = true;
    } else if (std::string_view("+-*/%&|^<>~([,").find(rest[end++]) != std::string_view::npos) {
      after_operand = false;
    } else if (rest[i] != ' ' && rest[i] != ')' && rest[i] != ']' && !(i == 0 && rest[i] == '=')) {
      return false;
    }
    i = end;
  }
  return after_operand && !is_prose;
}

class Lexer {
 public:
  Lexer(std::string_view text, const Dialect& dialect) : text_(text), dialect_(dialect) {}

  std::vector<Token> run() {
    tokens_.reserve(text_.size() / 2 + 2);
    for (skip_blanks(); at_ < text_.size(); skip_blanks()) read_token();
    starts_line_ = true;
    at_ = std::min(text_.size(), text_.find_last_not_of(" \t\n") + 1);
    add(Token::Kind::end, "", 0);
    if (dialect_.math || rotates_) {
      // Papers that rotate left with <<< rotate right with >>>.
      for (Token& token : tokens_) {
        if (token.op == Operator::shift_right_unsigned) token.op = Operator::rotate_right;
      }
    }
    return std::move(tokens_);
  }

 private:
  [[nodiscard]] char peek(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }
  [[nodiscard]] std::string_view rest() const { return text_.substr(at_); }
  [[nodiscard]] bool in(Language language) const { return dialect_.syntax == language; }
  [[nodiscard]] bool has_slash_comments() const { return !dialect_.math && !in(Language::python); }
  [[nodiscard]] bool follows_operand() const {
    return !tokens_.empty() &&
           (tokens_.back().kind != Token::Kind::symbol || tokens_.back().closes());
  }
  [[nodiscard]] Place place() const { return static_cast<Place>(at_); }

  void add(Token::Kind kind, std::string_view text, std::size_t length,
           Operator op = Operator::none) {
    tokens_.push_back({.text = text,
                       .place = place(),
                       .kind = kind,
                       .op = op,
                       .starts_line = starts_line_,
                       .follows_space = follows_space_});
    starts_line_ = follows_space_ = false;
    at_ += length;
    const bool computes = op != Operator::none && !is_comparison(op);
    if (computes && ++operators_ > max_operations) refuse_operations(place());
  }
  void add(Token::Kind kind, std::size_t length) { add(kind, text_.substr(at_, length), length); }

  [[nodiscard]] bool at_hash_comment() const {
    if (in(Language::python) || dialect_.math || peek(1) == '!') return !rest().starts_with("#![");
    if (!in(Language::bare) || peek(1) == '[') return false;
    if (peek(1) == '#' || !starts_line_) return at_ == 0 || !is_word_part(text_[at_ - 1]);
    std::size_t end = 1;
    while (is_letter(peek(end))) ++end;
    return !is_among(text_.substr(at_ + 1, end - 1),
                     "define include if ifdef ifndef else elif endif undef pragma version");
  }

  void skip_line() { at_ = std::min(text_.find('\n', at_), text_.size()); }

  void skip_slash_comment() {
    const std::size_t start = at_ + 2;
    skip_line();
    if (starts_line_ || !follows_operand()) return;
    tokens_.back().precedes_doubtful_comment = could_be_divisor(
        text_.substr(start, at_ - start), text_.substr(0, std::min(start, std::size_t{4096})));
  }

  void skip_blanks() {
    for (;; follows_space_ = true) {
      const char c = peek();
      if (c == ' ' || c == '\t' || c == '\n') {
        starts_line_ = starts_line_ || c == '\n';
        ++at_;
      } else if (c == '\\' && peek(1) == '\n') {
        at_ += 2;
      } else if (c == '/' && peek(1) == '/' && has_slash_comments()) {
        skip_slash_comment();
      } else if (c == '/' && peek(1) == '*' && !in(Language::python)) {
        const std::size_t end = text_.find("*/", at_ + 2);
        if (end == std::string_view::npos) refuse(place(), "this comment is never closed");
        at_ = end + 2;
      } else if (c == '#' && at_hash_comment()) {
        skip_line();
      } else {
        return;
      }
    }
  }

  void read_token() {
    const char c = peek();

    if (is_digit(c) || (c == '.' && is_digit(peek(1)) && !follows_operand())) return read_number();
    if (is_letter(c) || (dialect_.math && (c == '\\' || rest().starts_with("δ"))))
      return read_word();
    if ((c == '"' || c == '\'' || c == '`') && read_string()) return;
    if ((c & 0x80) != 0 ? read_wide_symbol() : read_symbol()) return;
    std::size_t length = 1;
    while ((peek(length) & 0xc0) == 0x80) ++length;
    refuse(place(), "the character '{}' has no meaning here", text_.substr(at_, length));
  }

  void read_number() {
    const bool is_hex = peek() == '0' && (peek(1) | 0x20) == 'x' &&
                        (!dialect_.math || std::isxdigit(static_cast<unsigned char>(peek(2))) != 0);
    const bool is_binary = peek() == '0' && peek(1) == 'b' && is_digit(peek(2));
    const bool is_field = !tokens_.empty() && tokens_.back().is(".");
    std::size_t end = is_hex || is_binary ? 2 : 1;
    for (;; ++end) {
      const char c = peek(end);
      const char next = peek(end + 1);
      const bool is_hex_digit = is_hex && std::isxdigit(static_cast<unsigned char>(c)) != 0;
      // In --math a letter after a number is a factor.
      const bool part = dialect_.math ? is_digit(c) || is_hex_digit || c == '_' : is_word_part(c);
      const bool separator = c == '\'' && std::isxdigit(static_cast<unsigned char>(next)) != 0;
      const bool point = c == '.' && !is_field && !is_hex && next != '.' &&
                         (!is_letter(next) || (next == 'f' && !is_word_part(peek(end + 2))));
      const bool sign = (c == '-' || c == '+') && (peek(end - 1) | 0x20) == (is_hex ? 'p' : 'e') &&
                        is_digit(next) && !is_letter(peek(end - 2));
      if (!part && !separator && !point && !sign) break;
    }
    add(Token::Kind::number, end);
  }

  void read_word() {
    if (peek() == '\\') ++at_;
    std::size_t end = rest().starts_with("δ") ? 2 : 0;
    while (is_word_part(peek(end))) ++end;
    if (end == 0) refuse(place(), "a command must follow the backslash");
    if (dialect_.math) return read_math_word(end);
    const std::string_view word = text_.substr(at_, end);
    for (const Synonym& known : python_words) {
      if (word == known.written && (in(Language::python) || in(Language::bare)))
        return add(Token::Kind::symbol, known.usual, end, known.op);
    }
    if (word == "mod" && in(Language::bare) && follows_operand() && !starts_line_ &&
        !is_among(tokens_.back().text, "let const var"))
      return add(Token::Kind::symbol, word, end, Operator::modulo);
    add(Token::Kind::name, end);
  }

  void read_math_word(std::size_t end) {
    std::string lower(text_.substr(at_, end));
    for (char& c : lower) c = is_letter(c) && c != '_' ? static_cast<char>(c | 0x20) : c;
    for (const Synonym& known : math_words) {
      if (lower != known.written) continue;
      return add(Token::Kind::symbol, known.usual, end - (lower.back() == '_'), known.op);
    }
    if (peek(end - 1) == '_' && peek(end) == '{' && end > 1) {
      const std::size_t close = rest().substr(0, end + 16).find('}');
      if (close != std::string_view::npos) end = close + 1;
    }
    while (peek(end) == '\'') ++end;
    if (lower == "left" || lower == "right") {
      at_ += end;
    } else {
      add(Token::Kind::name, end);
    }
  }

  bool read_string() {
    const char quote = peek();
    if (peek(1) == quote && peek(2) == quote) {
      const std::size_t close = text_.find(text_.substr(at_, 3), at_ + 3);
      if (close == std::string_view::npos) refuse(place(), "this string is never closed");
      add(Token::Kind::string, close + 3 - at_);
      return true;
    }
    // A lifetime's quote is never closed.
    const std::size_t longest = quote == '\'' && in(Language::rust) ? 3 : text_.size() - at_;
    std::size_t end = 1;
    while (end < longest && peek(end) != quote && (peek(end) != '\n' || quote == '`')) {
      end += peek(end) == '\\' ? 2 : 1;
    }
    if (peek(end) != quote) return false;
    add(Token::Kind::string, end + 1);
    return true;
  }

  [[nodiscard]] bool exists(const Symbol& symbol) const {
    if (symbol.op == Operator::and_not) return in(Language::go) || in(Language::bare);
    if (symbol.text != "++" && symbol.text != "--") return true;
    return has_slash_comments() && !in(Language::rust);
  }

  bool read_symbol() {
    const char first = peek();
    for (const Symbol& symbol : symbols) {
      if (symbol.text[0] != first || !rest().starts_with(symbol.text) || !exists(symbol)) continue;
      const bool assigns = symbol.compounds && peek(symbol.text.size()) == '=';
      const std::size_t length = symbol.text.size() + (assigns ? 1 : 0);
      add(Token::Kind::symbol, text_.substr(at_, length), length,
          dialect_.math && first == '^' ? Operator::power : symbol.op);
      Token& token = tokens_.back();
      token.assigns = assigns || symbol.text == "=";
      rotates_ = rotates_ || symbol.op == Operator::rotate_left;
      if (token.opens() && ++depth_ > max_nesting) refuse_nesting(token.place);
      if (token.closes() && depth_ > 0) --depth_;
      return true;
    }
    return false;
  }

  bool read_wide_symbol() {
    for (const Synonym& known : typography) {
      if (!rest().starts_with(known.written)) continue;
      add(Token::Kind::symbol, known.usual, known.written.size(), known.op);
      tokens_.back().assigns = known.usual == "=";
      return true;
    }
    const auto require_math = [&](std::string_view written) {
      if (!dialect_.math) refuse(place(), "'{}' is the notation of papers: give --math", written);
    };
    for (const Synonym& known : math_symbols) {
      if (!rest().starts_with(known.written)) continue;
      require_math(known.written);
      add(Token::Kind::symbol, known.usual, known.written.size(), known.op);
      return true;
    }
    const std::size_t start = at_;
    std::size_t end = at_;
    const auto starts = [&](std::string_view digit) {
      return text_.substr(end).starts_with(digit);
    };
    for (;;) {
      const auto* digit = std::find_if(superscripts.begin(), superscripts.end(), starts);
      if (digit == superscripts.end()) break;
      require_math(*digit);
      end += digit->size();
    }
    if (end == start) return false;
    add(Token::Kind::symbol, "^", 0, Operator::power);
    add(Token::Kind::number, end - start);
    return true;
  }

  std::string_view text_;
  Dialect dialect_;
  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
  std::size_t operators_ = 0;
  bool starts_line_ = true;
  bool follows_space_ = false;
  bool rotates_ = false;
};

}  // namespace

std::vector<Token> tokenize(std::string_view text, const Dialect& dialect) {
  return Lexer(text, dialect).run();
}

std::string plain_digits(std::string_view number) {
  std::string digits;
  while (!number.empty()) {
    const auto starts = [&](std::string_view digit) { return number.starts_with(digit); };
    const auto* raised = (number[0] & 0x80) == 0
                             ? superscripts.end()
                             : std::find_if(superscripts.begin(), superscripts.end(), starts);
    if (raised != superscripts.end()) {
      digits += static_cast<char>('0' + (raised - superscripts.begin()));
      number.remove_prefix(raised->size());
    } else {
      if (number[0] != '_' && number[0] != '\'') digits += number[0];
      number.remove_prefix(1);
    }
  }
  return digits;
}

bool is_among(std::string_view word, std::string_view words) {
  if (word.empty()) return false;
  for (std::size_t at = words.find(word); at != std::string_view::npos;
       at = words.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' '))
      return true;
  }
  return false;
}

}  // namespace tfun::lang::reader
