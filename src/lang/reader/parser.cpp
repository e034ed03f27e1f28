#include "lang/reader/parser.h"

#include <cctype>

#include "lang/read.h"

namespace tfun::lang::reader {
namespace {

/// Nothing if it is a floating-point number.
std::optional<Literal> read_literal(std::string_view spelling, Place place,
                                    const Dialect& dialect) {
  const std::string text = plain_digits(spelling);
  const char prefix = text.size() > 1 && text[0] == '0' ? static_cast<char>(text[1] | 0x20) : '\0';
  int base = prefix == 'x' ? 16 : prefix == 'b' ? 2 : prefix == 'o' ? 8 : 10;
  const std::size_t start = base == 10 ? 0 : 2;
  const std::size_t end =
      std::min(text.size(),
               text.find_first_not_of(base == 16 ? "0123456789abcdefABCDEF" : "0123456789", start));
  const std::string digits = text.substr(start, end - start);
  std::string suffix = text.substr(end);
  for (char& c : suffix) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (suffix.find_first_of(".edfp") == 0) return std::nullopt;
  if (digits.size() > 2 * std::size_t{max_width})
    refuse(place, "this number is wider than any word");
  if (base == 10 && digits[0] == '0' && digits.find_first_not_of('0') + 1 < digits.size() &&
      digits.find_first_not_of('0') != std::string::npos && !dialect.math &&
      dialect.syntax != Language::rust) {
    if (dialect.syntax == Language::bare || dialect.syntax == Language::python) {
      refuse(place, "'{}' is octal in C and decimal elsewhere: drop the 0, or write 0o", spelling);
    }
    base = 8;
  }
  Literal literal{0, suffix, base == 10};
  const bool is_suffix =
      suffix.empty() || is_among(suffix, "u l ul lu ll ull llu n ui64 uz") ||
      (is_among(suffix.substr(0, 1), "u i") && builtin_type(suffix, Language::rust));
  if (!is_suffix || literal.value.set_str(digits, base) != 0) {
    const bool is_product = base == 10 && !is_suffix && dialect.syntax == Language::bare;
    refuse(place, "'{}' is not a number{}", spelling.substr(0, 40),
           is_product ? "; for a product write *, or give --math" : "");
  }
  return literal;
}

}  // namespace

Unit parse(std::string_view text, const std::vector<Token>& tokens, const Dialect& dialect) {
  return Parser(text, tokens, dialect).run();
}

Unit Parser::run() {
  if (peek().is_end()) refuse(nowhere, "the text holds no function");
  unit_.top = statements(Form::sequence);
  if (!peek().is_end()) refuse(peek().place, "this '{}' closes nothing", peek().text);
  return std::move(unit_);
}

const Token& Parser::take() {
  const Token& token = peek();
  if (!token.is_end()) ++at_;
  return token;
}

bool Parser::accept(std::string_view spelling) {
  if (!peek().is(spelling)) return false;
  ++at_;
  return true;
}

void Parser::expect(std::string_view spelling) {
  if (!accept(spelling)) unexpected(fmt::format("'{}'", spelling));
}

const Token& Parser::expect_name() {
  if (!peek().is_name()) unexpected("a name");
  return take();
}

void Parser::unexpected(std::string_view wanted) const {
  const Token& token = peek();
  if (token.is_end()) refuse(token.place, "expected {}, but the text ends", wanted);
  const bool is_math = is_among(token.text, "XOR AND OR xor") && !dialect_.math;
  refuse(token.place, "expected {}, but found '{}'{}", wanted,
         token.kind == Token::Kind::string ? "\"…\"" : token.text.substr(0, 40),
         is_math ? "; for the notation of papers give --math" : "");
}

std::size_t Parser::past_brackets(std::size_t ahead) {
  if (partners_.empty()) {
    partners_.assign(tokens_.size(), static_cast<std::uint32_t>(tokens_.size() - 2));
    std::vector<std::uint32_t> open;
    for (std::uint32_t i = 0; i < tokens_.size(); ++i) {
      if (tokens_[i].opens()) open.push_back(i);
      if (!tokens_[i].closes() || open.empty()) continue;
      partners_[open.back()] = i;
      open.pop_back();
    }
  }
  return peek(ahead).opens() ? partners_[at_ + ahead] + 1 - at_ : ahead;
}

void Parser::skip_angles() {
  std::ptrdiff_t open = 0;
  do {
    if (peek().is_end()) unexpected("'>'");
    const std::string_view text = take().text;
    if (text.find_first_not_of("<>") != std::string_view::npos) continue;
    open += text[0] == '<' ? std::ssize(text) : -std::ssize(text);
  } while (open > 0);
}

void Parser::skip_statement() {
  const bool needs_semicolon = types_come_first() || in(Language::rust);
  do {
    if (peek().opens()) {
      skip_brackets();
    } else if (take().is(";")) {
      return;
    }
  } while (!peek().is_end() && !peek().closes() && (needs_semicolon || !peek().starts_line));
}

void Parser::skip_indented(const Token& header) {
  const std::size_t indent = indentation(header);
  while (!peek().is_end() && !(peek().starts_line && indentation(peek()) <= indent))
    skip_statement();
}

std::size_t Parser::indentation(const Token& token) const {
  std::size_t columns = 0;
  const std::size_t start = token.place == 0 ? 0 : text_.rfind('\n', token.place - 1) + 1;
  for (std::size_t i = start;
       i < token.place && i < text_.size() && (text_[i] == ' ' || text_[i] == '\t'); ++i) {
    columns = text_[i] == ' ' ? columns + 1 : (columns | 7) + 1;
  }
  return columns;
}

Setting<std::size_t> Parser::deeper() {
  check_stack(peek().place);
  if (depth_ >= max_nesting) refuse_nesting(peek().place);
  return {depth_, depth_ + 1};
}

Syntax* Parser::make(Form form, Place place, Node a, Node b, Node c) {
  // Each operation has a few nodes; a text with more than that cannot be within the limit.
  if (unit_.nodes.size() > 6 * max_operations) refuse_operations(place);
  return &unit_.nodes.emplace_back(Syntax{.form = form, .place = place, .a = a, .b = b, .c = c});
}

Syntax* Parser::make_name(const Token& token) {
  Syntax* name = make(Form::name, token.place);
  name->text = token.text;
  return name;
}

Syntax* Parser::make_binary(Operator op, Place place, Node a, Node b) {
  Syntax* operation = make(Form::binary, place, a, b);
  operation->op = op;
  return operation;
}

Parser::Node Parser::make_number(std::string_view spelling, Place place) {
  auto known = unit_.literals.find(spelling);
  if (known == unit_.literals.end()) {
    std::optional<Literal> literal = read_literal(spelling, place, dialect_);
    if (!literal) return make_unreadable("a floating-point number", place);
    const Integer& value = literal->value;
    const bool is_long = literal->suffix.find('l') != std::string::npos && literal->suffix != "ul";
    // 2^32 is a modulus for 32 bits.
    const Width bits = bit_length(value) - (mpz_popcount(value.get_mpz_t()) == 1 ? 1 : 0);
    unit_.literal_bits = std::max({unit_.literal_bits, bits, is_long ? Width{64} : 0});
    const std::optional<TypeName> type = builtin_type(literal->suffix, Language::rust);
    if (type) keep(*type);
    known = unit_.literals.emplace(spelling, *std::move(literal)).first;
  }
  Syntax* number = make(Form::number, place);
  number->literal = &known->second;
  return number;
}

Parser::Node Parser::make_unreadable(std::string_view what, Place place) {
  Syntax* node = make(Form::unreadable, place);
  node->text = what;
  return node;
}

Parser::Node Parser::make_call(std::string_view name, Place place, std::vector<Node> arguments) {
  Syntax* callee = make_name({.text = name, .place = place});
  callee->qualifier = "std";
  Syntax* call = make(Form::call, place, callee);
  call->list = std::move(arguments);
  return call;
}

void Parser::hint(std::string text) {
  std::vector<std::string>& hints = unit_.hints;
  if (hints.size() < 8 && std::find(hints.begin(), hints.end(), text) == hints.end()) {
    hints.push_back(std::move(text));
  }
}

}  // namespace tfun::lang::reader
