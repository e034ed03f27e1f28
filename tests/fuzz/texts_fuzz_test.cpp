// Seeded mutations of valid texts give an answer or an InputError, and never anything else.

#include <gtest/gtest.h>

#include <array>

#include "support/random_program.h"
#include "support/texts.h"
#include "tfun/check.h"

namespace tfun::test {
namespace {

constexpr auto fragments = std::to_array<std::string_view>({"(",       ")",
                                                            "{",       "}",
                                                            "[",       "]",
                                                            ";",       ",",
                                                            "\n",      "\n    ",
                                                            ":",       ".",
                                                            "=",       "->",
                                                            "=>",      "*",
                                                            "&",       "-",
                                                            "/",       "%",
                                                            "**",      "<<",
                                                            ">>",      ">>>",
                                                            "?",       "#",
                                                            "\"",      "'",
                                                            "\\",      "0",
                                                            "1",       "64",
                                                            "65536",   "0xffffffffffffffff",
                                                            "1.5",     "x",
                                                            "w",       "self",
                                                            " if ",    " else ",
                                                            " for ",   " return ",
                                                            " break;", " int ",
                                                            " as u8",  "↑",
                                                            "²",       "\xff"});

std::string mutated(Random& random, std::string text, const std::string& other) {
  for (std::uint64_t left = 1 + random() % 3; left > 0; --left) {
    const std::size_t at = random() % (text.size() + 1);
    const std::size_t length = random() % 4 == 0 ? random() % 40 : random() % 4;
    switch (random() % 6) {
      case 0: text.erase(at, length); break;
      case 1: text.replace(at, length, other.substr(random() % other.size(), random() % 40)); break;
      case 2: text.insert(random() % (text.size() + 1), text.substr(at, length)); break;
      case 3: text.replace(at, 1, 1, static_cast<char>(random())); break;
      default: text.replace(at, random() % 2, fragments.at(random() % fragments.size()));
    }
  }
  return text;
}

/// Whether the text was read.
bool read_and_use(const std::string& text, const ReadOptions& options, bool also_check) {
  std::optional<Function> f;
  try {
    f = Function::parse(text, options);
  } catch (const InputError& error) {
    EXPECT_STRNE(error.what(), "");
    return false;
  }
  if (f->is_modular() || f->width() > 256 || f->read_as().size() > 10'000) return true;
  if (f->parameters().empty()) {
    const Function finite = f->at_finite();
    const std::vector<Integer> words(f->inputs().size(), Integer(0x9e3779b9));
    EXPECT_EQ(Function::parse(finite.read_as(),
                              {.language = Language::bare, .width = finite.width()})(words),
              finite(words));
  }
  if (also_check) check(*f, {.limits = {.timeout = 0.01, .threads = 1}});
  return true;
}

TEST(Fuzz, MutatedTextsAreAnsweredOrRefused) {
  const std::vector<TextCase> seeds = text_cases();
  Random random(2);
  int answered = 0;
  const int rounds = effort(4000);
  for (int i = 0; i < rounds && !HasFailure(); ++i) {
    const TextCase& seed = seeds[random() % seeds.size()];
    const std::string text = mutated(random, seed.text, seeds[random() % seeds.size()].text);
    ReadOptions options = seed.options;
    if (random() % 8 == 0) options.width = random() % 70;
    if (random() % 8 == 0) options.language = static_cast<Language>(random() % 10);
    SCOPED_TRACE(text);
    EXPECT_NO_THROW(answered += read_and_use(text, options, i % 8 == 0) ? 1 : 0);
  }
  EXPECT_GT(answered, rounds / 20);
}

}  // namespace
}  // namespace tfun::test
