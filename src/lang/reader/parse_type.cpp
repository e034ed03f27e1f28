// Types, written before the name as in C and Java or after it as in Rust and Go.

#include <cctype>

#include "lang/reader/parser.h"

namespace tfun::lang::reader {
namespace {

using TypeForm = TypeName::Form;

constexpr std::string_view c_type_words = "unsigned signed int long short char __int128 __int64";
constexpr std::string_view qualifiers =
    "const volatile restrict __restrict __restrict__ highp final";

TypeName integer_type(Width bits, bool is_signed) {
  return {.form = TypeForm::integer, .bits = bits, .is_signed = is_signed};
}

/// uint32_t, u32, UINT32, __u32 and their like.
std::optional<TypeName> sized_type(std::string_view name, Language language) {
  std::string plain(name);
  if (language == Language::c || language == Language::glsl) {
    for (char& c : plain) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    plain.erase(0, plain.find_first_not_of('_'));
    if (plain.ends_with("_t")) plain.resize(plain.size() - 2);
  }
  const std::size_t digits = plain.find_first_of("123456789");
  if (digits == std::string::npos || !is_among(plain.substr(digits), "8 16 32 64 128")) return {};
  const std::string prefix = plain.substr(0, digits);
  const std::string_view prefixes = language == Language::rust ? "u i"
                                    : language == Language::go || language == Language::python
                                        ? "uint int"
                                        : "u i s uint int u_int uint_least int_least";
  if (!is_among(prefix, prefixes)) return {};
  return integer_type(static_cast<Width>(std::stoul(plain.substr(digits))), prefix[0] != 'u');
}

}  // namespace

std::optional<TypeName> builtin_type(std::string_view name, Language language) {
  if (language == Language::bare || language == Language::javascript) return {};
  if (is_among(name, "bool boolean _Bool")) return TypeName{.form = TypeForm::boolean};
  if (is_among(name, "float double f32 f64 float32 float64"))
    return TypeName{.form = TypeForm::real};
  if (language == Language::java) {
    if (is_among(name, "int Integer")) return integer_type(32, true);
    if (is_among(name, "long Long")) return integer_type(64, true);
    if (is_among(name, "short char")) return integer_type(16, name == "short");
    return name == "byte" ? std::optional(integer_type(8, true)) : std::nullopt;
  }
  if (language == Language::rust) {
    if (is_among(name, "usize isize")) return integer_type(64, name == "isize");
  } else if (language == Language::go) {
    if (is_among(name, "int uint uintptr")) return integer_type(64, name == "int");
    if (name == "byte") return integer_type(8, false);
  } else if (language != Language::python) {
    if (is_among(name, "int char short long")) {
      return integer_type(name == "int"     ? 32
                          : name == "char"  ? 8
                          : name == "short" ? 16
                                            : 64,
                          true);
    }
    if (is_among(name, "uchar u_char byte BYTE")) return integer_type(8, false);
    if (is_among(name, "ushort u_short")) return integer_type(16, false);
    if (is_among(name, "unsigned uint u_int UINT DWORD")) return integer_type(32, false);
    if (is_among(name, "ulong u_long size_t uintptr_t uintmax_t")) return integer_type(64, false);
    if (is_among(name, "ssize_t ptrdiff_t intptr_t intmax_t")) return integer_type(64, true);
  }
  return sized_type(name, language);
}

const TypeName* Parser::keep(const TypeName& type) {
  if (unit_.first_bits == 0 && type.form == TypeForm::integer) unit_.first_bits = type.bits;
  return &unit_.types.emplace_back(type);
}

bool Parser::is_type_name(std::string_view name) const {
  return aliases_.contains(name) || builtin_type(name, dialect_.syntax);
}

bool Parser::at_leading_type(std::size_t ahead) const {
  if (peek(ahead).is("std") && peek(ahead + 1).is("::")) ahead += 2;
  const Token& token = peek(ahead);
  return token.is_name() &&
         (is_type_name(token.text) || is_among(token.text, c_type_words) ||
          is_among(token.text, qualifiers) || is_among(token.text, "void auto struct"));
}

bool Parser::at_cast() {
  if (!types_come_first()) return false;
  if (!at_leading_type(1)) {
    const bool before_operand = peek(3).is_name() || peek(3).kind == Token::Kind::number;
    return peek(1).is_name() && peek(2).is(")") && before_operand && !peek(3).starts_line;
  }
  std::size_t end = 1;
  while (peek(end).is_name() || peek(end).is("::")) ++end;
  while (peek(end).is("*")) ++end;
  return peek(end).is(")");
}

const TypeName* Parser::type() {
  const auto nested = deeper();
  return types_come_first() ? dimensions(pointers(leading_type())) : trailing_type();
}

const TypeName* Parser::leading_type() {
  while (is_among(peek().text, qualifiers) || is_among(peek().text, "struct enum typename")) take();
  const bool by_keywords = in(Language::c) && is_among(peek().text, c_type_words);
  const TypeName* result = by_keywords ? keyword_type() : named_type();
  while (is_among(peek().text, qualifiers)) take();
  return result;
}

const TypeName* Parser::keyword_type() {
  Width bits = 32;
  bool is_signed = true;
  int longs = 0;
  while (is_among(peek().text, c_type_words) || is_among(peek().text, qualifiers)) {
    const Token& word = take();
    is_signed = is_signed && !word.is("unsigned");
    longs += word.is("long") ? 1 : 0;
    if (word.is("char")) bits = 8;
    if (word.is("short")) bits = 16;
    if (word.is("long") || word.is("__int64")) bits = 64;
    if (word.is("__int128")) bits = 128;
  }
  if (accept("double")) return keep({.form = TypeForm::real});
  if (longs == 1) hint("long was read as 64 bits; on Windows and in old code it has 32");
  return keep(integer_type(bits, is_signed));
}

const TypeName* Parser::named_type() {
  std::string_view name = expect_name().text;
  while (accept("::") || accept(".")) name = expect_name().text;
  if (name == "Self") name = owner_;
  if (peek().is("<")) {
    if (name != "Wrapping" && name != "array") {
      skip_angles();
      return keep({.form = TypeForm::record, .name = name});
    }
    take();
    const TypeName* result = type();
    if (accept(",")) {
      result = keep({.form = TypeForm::array,
                     .by_value = true,
                     .inner = result,
                     .length = binary(precedence(Operator::add))});
    }
    expect(">");
    return result;
  }
  if (const auto alias = aliases_.find(name); alias != aliases_.end()) return alias->second;
  if (const std::optional<TypeName> known = builtin_type(name, dialect_.syntax))
    return keep(*known);
  if (in(Language::glsl) && name.size() == 5 && is_among(name.substr(0, 4), "uvec ivec")) {
    return keep({.form = TypeForm::array,
                 .by_value = true,
                 .name = name,
                 .inner = keep(integer_type(32, name[0] == 'i')),
                 .length = make_number(name.substr(4), peek().place)});
  }
  const bool says_nothing = is_among(name, "auto var void _") || in(Language::python) ||
                            in(Language::javascript) || in(Language::bare);
  return keep({.form = says_nothing ? TypeForm::inferred : TypeForm::record, .name = name});
}

const TypeName* Parser::trailing_type() {
  if (accept("&") || accept("*")) {
    if (accept("'")) take();
    accept("mut");
    return keep({.form = TypeForm::pointer, .inner = type()});
  }
  if (peek().is("(") || peek().kind == Token::Kind::string) {
    at_ += std::max<std::size_t>(1, past_brackets(0));
    return keep({});
  }
  if (in(Language::python) || in(Language::javascript) || !accept("[")) {
    const TypeName* result = peek().is("[") ? keep({}) : named_type();
    if (!in(Language::go) && peek().is("[")) skip_brackets();
    return result;
  }
  TypeName result{.form = TypeForm::array};
  if (in(Language::go)) {
    result.by_value = !peek().is("]");
    if (!accept("...") && result.by_value) result.length = expression();
    expect("]");
    result.inner = type();
  } else {
    result.inner = type();
    result.by_value = accept(";");
    if (result.by_value) result.length = expression();
    expect("]");
  }
  return keep(result);
}

const TypeName* Parser::pointers(const TypeName* base) {
  while (peek().is("*") || peek().is("&") || peek().is("&&")) {
    base = keep({.form = take().is("*") ? TypeForm::pointer : TypeForm::reference, .inner = base});
    while (is_among(peek().text, qualifiers)) take();
  }
  return base;
}

const TypeName* Parser::dimensions(const TypeName* element) {
  if (!accept("[")) return element;
  const auto nested = deeper();
  const Node length = peek().is("]") ? nullptr : expression();
  expect("]");
  return keep({.form = TypeForm::array,
               .by_value = in(Language::glsl),
               .inner = dimensions(element),
               .length = length});
}

/// A type that a template leaves open is an unsigned word of the width.
void Parser::type_parameters() {
  const std::size_t start = at_;
  if (peek().is("[")) {
    skip_brackets();
  } else {
    skip_angles();
  }
  for (std::size_t i = start + 1; i < at_; ++i) {
    const Token& before = tokens_[i - 1];
    const bool names_type = in(Language::c)
                                ? is_among(before.text, "typename class integral unsigned_integral")
                                : (i == start + 1 || before.is(",")) && !tokens_[i].is("const");
    if (names_type && tokens_[i].is_name())
      aliases_[tokens_[i].text] = keep(integer_type(0, false));
  }
}

}  // namespace tfun::lang::reader
