// Bytes are decoded, split into tokens, parsed into one tree for all languages, and run on symbols;
// src/lang/reader has a file for each step. A text that may be in several languages is read in each
// of them, and is refused if the readings differ.

#include "lang/read.h"

#include <algorithm>
#include <random>

#include "core/evaluator.h"
#include "lang/reader/detect.h"
#include "lang/reader/pattern.h"
#include "lang/reader/preprocess.h"
#include "lang/reader/translate.h"

namespace tfun::lang {
namespace reader {
namespace {

/// Blanks what is outside the first block of Markdown, so that places stay as they were. Returns
/// the word after the opening fence.
std::string strip_markdown(std::string& text) {
  const auto blank = [&](std::size_t from, std::size_t to) {
    std::replace_if(
        text.begin() + static_cast<std::ptrdiff_t>(from),
        text.begin() + static_cast<std::ptrdiff_t>(to), [](char c) { return c != '\n'; }, ' ');
  };
  const std::size_t first = text.find_first_not_of(" \t\n");
  const std::size_t last = text.find_last_not_of(" \t\n");
  const std::size_t newline_fence = text.find("\n```");
  const bool starts_fenced = first != std::string::npos && text.compare(first, 3, "```") == 0;
  const std::size_t fence = starts_fenced                        ? first
                            : newline_fence == std::string::npos ? newline_fence
                                                                 : newline_fence + 1;
  const std::size_t body = text.find('\n', fence);
  if (fence == std::string::npos || body == std::string::npos || body > last) {
    if (first < last && last != std::string::npos && (text[first] == '`' || text[first] == '$') &&
        text[last] == text[first]) {
      std::replace(text.begin(), text.end(), char{text[first]}, ' ');
    }
    return {};
  }
  std::string label = text.substr(fence + 3, body - fence - 3);
  std::erase(label, ' ');
  blank(std::min(text.find("```", body), text.size()), text.size());
  blank(0, body);
  return label;
}

/// Blanks the prompts of a session of Python.
void strip_prompts(std::string& text) {
  const std::size_t margin = text.find_first_not_of(' ');
  if (margin == std::string::npos || text.compare(margin, 4, ">>> ") != 0) return;
  for (std::size_t at = 0, end = 0; at < text.size(); at = end + 1) {
    end = std::min(text.find('\n', at), text.size());
    const std::string_view prompt = std::string_view(text).substr(std::min(at + margin, end), 3);
    const bool is_input = (prompt == ">>>" || prompt == "...") && at + margin < end;
    std::fill_n(text.begin() + static_cast<std::ptrdiff_t>(at), is_input ? margin + 3 : end - at,
                ' ');
  }
}

Reading read_in(std::string_view text, const std::vector<Token>& bare_tokens, Dialect dialect,
                const ReadOptions& options) {
  std::vector<Token> own_tokens;
  std::deque<std::string> spellings;
  if (dialect.syntax != Language::bare) own_tokens = tokenize(text, dialect);
  if (dialect.syntax == Language::c || dialect.syntax == Language::glsl)
    own_tokens = preprocess(std::move(own_tokens), spellings);
  const Unit unit =
      parse(text, dialect.syntax == Language::bare ? bare_tokens : own_tokens, dialect);
  if (!dialect.big_integers) return translate(unit, dialect, options);
  // JavaScript does not say whether an argument is a BigInt, but only one of the two will run.
  try {
    return translate(unit, dialect, options);
  } catch (const Refusal& refusal) {
    dialect.big_integers = false;
    if (refusal.message.find("does not mix") == std::string::npos) throw;
    return translate(unit, dialect, options);
  }
}

/// By their texts or, failing that, on samples. The one that is kept is named in a hint.
bool agree(const Reading& first, const Reading& second) {
  const Program& a = first.program;
  const Program& b = second.program;
  if (a.width != b.width || a.inputs != b.inputs || a.outputs.size() != b.outputs.size() ||
      a.modulus != b.modulus)
    return false;
  if (first.read_as == second.read_as) return true;
  if (a.prime != 0 || a.modulus != 0) return false;
  const Width width = a.width == all_widths ? 64 : a.width;
  std::mt19937_64 random(width);
  const auto sample = [&] {
    Integer value;
    for (Width bits = 0; bits < width; bits += 64) value = (value << 64) + random();
    value = low_bits(value, random() % 2 == 0 ? width : random() % (width + 1));
    return random() % 2 == 0 ? value : Integer(~value);
  };
  for (int round = 0; round < (a.parameters.empty() ? 1 : 8); ++round) {
    Assignment parameters;
    for (const Parameter& parameter : a.parameters) parameters[parameter.name] = sample();
    Evaluator one(a.at(width), parameters);
    Evaluator other(b.at(width), parameters);
    std::vector<Integer> inputs(a.inputs.size());
    for (int i = 0; i < 128; ++i) {
      std::generate(inputs.begin(), inputs.end(), sample);
      if (one.words(inputs) != other.words(inputs)) return false;
    }
  }
  return true;
}

Reading read_code(std::string_view text, const ReadOptions& options) {
  const bool is_math = options.notation == Notation::math;
  const std::vector<Token> tokens = tokenize(text, {.math = is_math});
  if (is_math) return read_in(text, tokens, {.math = true}, options);
  const std::vector<Language> languages = options.language == Language::detect
                                              ? candidate_languages(tokens)
                                              : std::vector{options.language};
  if (languages.size() == 1)
    return read_in(text, tokens, dialect_of(languages[0], tokens), options);

  std::vector<std::pair<Language, Reading>> readings;
  std::optional<Refusal> failure;
  for (const Language language : languages) {
    try {
      readings.emplace_back(language, read_in(text, tokens, dialect_of(language, tokens), options));
    } catch (const Refusal& refusal) {
      if (!failure) failure = refusal;
    }
  }
  if (readings.empty()) throw failure.value_or(Refusal());
  auto& [language, reading] = readings.front();
  if (!agree(reading, readings.back().second)) {
    refuse(nowhere,
           "the text means one thing in {0} and another in {1}: give --lang {0} or --lang {1}",
           language_name(language), language_name(readings.back().first));
  }
  if (failure && failure->is_undefined && language == Language::java) {
    refuse(failure->place, "in C {}; if this is Java, give --lang java", failure->message);
  }
  if (failure || reading.read_as != readings.back().second.read_as) {
    reading.hints.push_back(
        fmt::format("the text was read as {}; --lang says otherwise", language_name(language)));
  }
  return std::move(reading);
}

Reading read_steps(std::string_view text, ReadOptions options) {
  const Pattern pattern = read_pattern(text);
  options.notation = Notation::code;
  options.language = Language::bare;
  options.width = options.width.value_or(pattern.width);
  try {
    return read_code(pattern.text, options);
  } catch (Refusal& refusal) {
    refusal.place = nowhere;
    throw;
  }
}

}  // namespace
}  // namespace reader

Reading read(std::string_view bytes, const ReadOptions& options) {
  const auto require_size = [](std::size_t size, std::size_t limit) {
    if (size > limit)
      throw InputError(fmt::format("the text is past the limit of {} MiB", max_text_bytes >> 20));
  };
  const bool is_wide = bytes.substr(0, 4).find('\0') != std::string_view::npos;
  require_size(bytes.size(), is_wide ? 4 * max_text_bytes + 4 : max_text_bytes + 3);
  std::string text = decode(bytes);
  require_size(text.size(), max_text_bytes);
  ReadOptions settled = options;
  reader::strip_prompts(text);
  const std::string label = reader::strip_markdown(text);
  if (settled.language == Language::detect &&
      reader::is_among(label, "c cpp c++ glsl rust java js javascript go python")) {
    settled.language = parse_language(label);
  }
  Reading reading;
  reader::run_guarded(text, [&] {
    reading = options.notation == Notation::pattern ? reader::read_steps(text, settled)
                                                    : reader::read_code(text, settled);
  });
  return reading;
}

}  // namespace tfun::lang

namespace tfun {

Integer parse_number(std::string_view text) {
  Integer value;
  // Lists of values come through here by the million.
  const bool is_hex = text.starts_with("0x");
  const std::string_view digits = text.substr(is_hex ? 2 : 0);
  const std::string_view allowed = is_hex ? "0123456789abcdefABCDEF" : "0123456789";
  if (!digits.empty() && digits.find_first_not_of(allowed) == std::string_view::npos) {
    value.set_str(std::string(digits), is_hex ? 16 : 10);
    return value;
  }
  const std::string plain = lang::decode(text);
  lang::reader::run_guarded(plain,
                            [&] { value = lang::reader::evaluate_constant(plain, std::nullopt); });
  return value;
}

}  // namespace tfun
