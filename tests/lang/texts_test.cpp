#include "support/texts.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "lang/read.h"
#include "same_function.h"
#include "support/paths.h"

namespace tfun::test {
namespace {

using testing::HasSubstr;

void expect_reading(const TextCase& known) {
  const lang::Reading reading = lang::read(known.text, known.options);
  const std::size_t space = known.same_as.find(' ');
  const ReadOptions plain = read_options({"-w", known.same_as.substr(0, space), "--lang", "bare"});
  EXPECT_TRUE(
      same_function(reading.program, lang::read(known.same_as.substr(space), plain).program))
      << reading.read_as;
  EXPECT_TRUE(
      same_function(reading.program, lang::read(reading.read_as, {.width = plain.width}).program))
      << reading.read_as;
  if (!known.hint.empty()) {
    EXPECT_THAT(reading.hints, testing::Contains(HasSubstr(known.hint)));
  }
}

TEST(Texts, AreReadAsTheirBareTwins) {
  int count = 0;
  for (const TextCase& known : text_cases()) {
    if (known.same_as.empty()) continue;
    SCOPED_TRACE(known.name);
    ++count;
    EXPECT_NO_THROW(expect_reading(known));
  }
  EXPECT_GT(count, 120);
}

TEST(Texts, AreRefusedWithTheCauseAndItsPlace) {
  for (const TextCase& known : text_cases()) {
    if (!known.same_as.empty()) continue;
    SCOPED_TRACE(known.name);
    const std::size_t space = known.error.find(' ');
    try {
      ADD_FAILURE() << "it was read as " << lang::read(known.text, known.options).read_as;
    } catch (const InputError& error) {
      EXPECT_EQ(fmt::format("{}:{}", error.line(), error.column()), known.error.substr(0, space));
      EXPECT_THAT(error.what(), HasSubstr(known.error.substr(space + 1)));
    }
  }
}

TEST(Texts, AtAllWidthsAgreeWithEachWidth) {
  for (const TextCase& known : text_cases()) {
    if (!known.same_as.starts_with("all ")) continue;
    const Program everywhere = lang::read(known.text, known.options).program;
    for (const Width width : {1, 2, 5, 33, 130}) {
      ReadOptions options = known.options;
      options.width = width;
      EXPECT_TRUE(same_function(everywhere.at(width), lang::read(known.text, options).program, 8))
          << known.name;
    }
  }
}

TEST(Corpus, HasItsWidthsAndValues) {
  std::ifstream file(source_dir() / "tests/data/functions.jsonl");
  int count = 0;
  for (std::string line; std::getline(file, line); ++count) {
    const nlohmann::json entry = nlohmann::json::parse(line);
    SCOPED_TRACE(entry["name"].get<std::string>());
    const lang::Reading reading =
        lang::read(entry["text"].get<std::string>(), read_options(entry["flags"]));
    EXPECT_EQ(reading.program.width, entry["width"].get<Width>());
    EXPECT_THAT(reading.hints, testing::Each(HasSubstr("long was read")));
    Evaluator f(reading.program);
    for (const nlohmann::json& pair : entry["values"]) {
      EXPECT_EQ(to_hex(f(parse_number(pair[0].get<std::string>()))), pair[1].get<std::string>());
    }
  }
  EXPECT_GT(count, 50);
}

}  // namespace
}  // namespace tfun::test
