// A text is told by words and symbols that only one language has. C, Java and GLSL share so much
// that a text may be valid in several: then all are named, and the readings are compared.

#include "lang/reader/detect.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "lang/reader/syntax.h"

namespace tfun::lang::reader {
namespace {

struct Clues {
  bool python = false;
  /// Python's, but bare text has it too.
  bool like_python = false;
  bool rust = false;
  bool go = false;
  bool javascript = false;
  bool java = false;
  bool glsl = false;
  bool c = false;
  /// A declaration or cast that Java, or GLSL, shares with C.
  bool like_java = false;
  bool like_glsl = false;
  /// `:=` or `&^`, which bare text has too; and a conversion or declaration as Go writes it.
  bool like_go = false;
  bool go_type = false;
  bool like_javascript = false;
  bool unsigned_shift = false;
  const Token* plain_shift = nullptr;
  const Token* doubtful_comment = nullptr;
};

bool has_rust_suffix(std::string_view number) {
  const std::size_t at = number.find_last_of("ui");
  return at != std::string_view::npos && builtin_type(number.substr(at), Language::rust);
}

bool is_rust_integer(std::string_view word) {
  return (word.starts_with('u') || word.starts_with('i')) && builtin_type(word, Language::rust);
}

void note_type(Clues& clues, const Token& before, const Token& word, const Token& next) {
  const bool declares = (next.is_name() && !next.starts_line) || next.is("[");
  const bool casts = before.is("(") && next.is(")");
  // A variable may be called s8 or byte.
  const bool is_plainly_type = word.text.ends_with("_t") || word.is("unsigned");
  const bool converts = next.is("(") && (word.text.size() > 3 || word.is("int"));
  if (!declares && !casts && !converts && !is_plainly_type) return;
  if (!builtin_type(word.text, Language::c)) return;
  if (converts && builtin_type(word.text, Language::go)) {
    clues.go_type = true;
  } else if (is_among(word.text, "int long short byte char double float")) {
    clues.like_java = true;
  } else if (word.is("uint")) {
    clues.like_glsl = true;
  } else if (!word.is("bool")) {
    clues.c = true;
  }
}

void note_word(Clues& clues, const Token& before, const Token& word, const Token& next) {
  const std::string_view text = word.text;
  if (next.is_name() || next.kind == Token::Kind::string) {
    clues.python |= is_among(text, "def lambda");
    clues.rust |= is_among(text, "fn mut impl") || (text == "as" && is_rust_integer(next.text));
    clues.go |= text == "func";
    clues.javascript |= text == "function";
    clues.java |= is_among(text, "public private final boolean");
    clues.glsl |= is_among(text, "uvec2 uvec3 uvec4 highp inout");
    clues.c |= is_among(text, "typedef auto constexpr struct inline");
    clues.like_java |= text == "void";
    // An argument of a type that the text does not define.
    clues.c |= before.is("(") && text.find('_') != std::string_view::npos &&
               !is_among(next.text, "if for as in");
  } else if (next.is("(")) {
    clues.go |= text == "func";
    clues.javascript |= is_among(text, "function BigInt constructor");
    clues.like_python |= text == "range";
    clues.glsl |= text == "bitfieldReverse";
  } else if (next.is(".")) {
    clues.python |= is_among(text, "np numpy ctypes");
    clues.java |= is_among(text, "Integer Long");
    clues.javascript |= text == "BigInt" || text == "Math";
  } else if (next.is(":")) {
    clues.python |= text == "lambda";
    clues.like_python |= text == "else";
  }
  clues.javascript |= before.is(".") && is_among(text, "imul clz32");
  clues.go_type |= next.is("=") && before.is_name() &&
                   builtin_type(text, Language::go).has_value() && text.size() > 4;
  clues.go |= before.is(".") && text.starts_with("RotateLeft");
  clues.rust |= is_rust_integer(text) && (next.is("::") || before.is(":") || before.is("->"));
  clues.c |= is_among(text, "static_cast sizeof template") || (before.is("#") && text != "version");
  clues.like_python |= text == "elif" || (text == "if" && !word.starts_line &&
                                          before.kind != Token::Kind::symbol && !before.is("else"));
  note_type(clues, before, word, next);
}

Clues clues_of(const std::vector<Token>& tokens) {
  Clues clues;
  const Token start;
  std::string_view line_head;
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
    const Token& token = tokens[i];
    const Token& next = tokens[i + 1];
    if (token.starts_line) line_head = token.text;
    if (token.precedes_doubtful_comment && clues.doubtful_comment == nullptr)
      clues.doubtful_comment = &token;
    if (token.is_name()) {
      if (token.text.size() > 1) note_word(clues, i > 0 ? tokens[i - 1] : start, token, next);
    } else if (token.kind == Token::Kind::number) {
      clues.javascript |= token.text.back() == 'n';
      clues.rust |= has_rust_suffix(token.text);
    } else if (token.op == Operator::shift_right_unsigned) {
      clues.unsigned_shift = true;
      clues.javascript |= next.is("0");
    } else if (token.op == Operator::shift_right) {
      clues.plain_shift = &token;
    } else if (token.kind == Token::Kind::symbol) {
      clues.javascript |= token.is("=>") || token.is("===") || token.is("!==");
      clues.like_javascript |= token.is("|") && next.is("0");
      clues.like_python |= token.is("and") || token.is("or");
      clues.like_go |= token.is(":=") || token.op == Operator::and_not;
      clues.like_python |= token.is(":") && is_among(line_head, "if for while");
      clues.rust |= token.is("|") && !token.assigns && (i == 0 || tokens[i - 1].is("="));
    }
  }
  return clues;
}

std::vector<Language> untyped_candidates(const Clues& clues) {
  if (clues.doubtful_comment != nullptr && !clues.like_python) {
    refuse(
        clues.doubtful_comment->place,
        "the // after this may start a comment or be Python's division: give --lang, or write /");
  }
  if (clues.unsigned_shift && clues.plain_shift != nullptr) {
    refuse(clues.plain_shift->place,
           "beside >>>, this >> may be a signed shift: give --lang java, javascript or bare");
  }
  if (clues.like_python) {
    return clues.doubtful_comment != nullptr ? std::vector{Language::python}
                                             : std::vector{Language::python, Language::bare};
  }
  if (clues.like_go) return {Language::bare, Language::go};
  return {Language::bare};
}

}  // namespace

std::vector<Language> candidate_languages(const std::vector<Token>& tokens) {
  const Clues clues = clues_of(tokens);
  if (clues.python) return {Language::python};
  if (clues.go) return {Language::go};
  if (clues.rust) return {Language::rust};
  if (clues.javascript && !clues.like_java && !clues.c) return {Language::javascript};
  if (clues.glsl) return {Language::glsl};
  if (clues.go_type && clues.like_go) return {Language::go};
  if (clues.c) return {Language::c};
  if (clues.like_python && !clues.like_java) return untyped_candidates(clues);
  if (clues.like_glsl) return {Language::glsl, Language::c};
  if (clues.like_java && (clues.java || clues.unsigned_shift)) return {Language::java};
  if (clues.like_java) return {Language::c, Language::java};
  if (clues.java) return {Language::java};
  if (clues.go_type) return {Language::go, Language::c};
  if (clues.like_javascript && clues.unsigned_shift) return {Language::javascript};
  return untyped_candidates(clues);
}

Dialect dialect_of(Language language, const std::vector<Token>& tokens) {
  if (language == Language::cpp) language = Language::c;
  const auto any = [&](auto&& holds) { return std::any_of(tokens.begin(), tokens.end(), holds); };
  Dialect dialect{language, language};
  if (language == Language::javascript) {
    dialect.big_integers = any([](const Token& token) {
      return token.is("BigInt") || (token.kind == Token::Kind::number && token.text.back() == 'n');
    });
  } else if (language != Language::bare && language != Language::java &&
             language != Language::python) {
    const bool has_types = any([&](const Token& token) {
      if (token.kind == Token::Kind::number) return has_rust_suffix(token.text);
      const bool is_vector = language == Language::glsl && token.text.starts_with("uvec");
      return token.is_name() &&
             (is_vector || (token.text.size() > 1 && builtin_type(token.text, language)));
    });
    if (!has_types) dialect.meaning = Language::bare;
  }
  return dialect;
}

std::string_view language_name(Language language) {
  constexpr std::array<std::string_view, 10> names{"detect", "bare", "c",          "c++", "glsl",
                                                   "rust",   "java", "javascript", "go",  "python"};
  return names.at(static_cast<std::size_t>(language));
}

}  // namespace tfun::lang::reader

namespace tfun {

Language parse_language(std::string_view name) {
  std::string plain(name);
  for (char& c : plain) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  constexpr std::array<std::string_view, 10> short_forms{
      "auto", "", "", "cpp cxx cc", "", "rs", "", "js ts typescript", "golang", "py python3"};
  for (std::size_t i = 0; i < short_forms.size(); ++i) {
    const auto language = static_cast<Language>(i);
    if (plain == lang::reader::language_name(language) ||
        lang::reader::is_among(plain, short_forms.at(i)))
      return language;
  }
  throw InputError(
      fmt::format("'{}' is not a language that can be read: give c, c++, glsl, rust, java, "
                  "javascript, go, python or bare",
                  name));
}

}  // namespace tfun
