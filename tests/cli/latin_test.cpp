#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "support/process.h"
#include "tfun/file.h"

namespace tfun::test::latin_command {
namespace {

using testing::HasSubstr;

nlohmann::json answer_to(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"latin", "--json"});
  const Outcome outcome = run_tfun(arguments);
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  return nlohmann::json::parse(outcome.out);
}

TEST(LatinCommand, ProvesOneSquareOrTwo) {
  EXPECT_EQ(answer_to({"x + y + 2*x*y"})["latin"]["verdict"], "yes");
  EXPECT_EQ(answer_to({"x", "x*x"})["latin"]["witness"]["x"].size(), 2);
  const nlohmann::json two = answer_to({"x + y", "x + 3*y", "-w", "8"});
  EXPECT_EQ(two["second"]["latin"]["verdict"], "yes");
  EXPECT_EQ(two["orthogonal"]["verdict"], "no");
  EXPECT_EQ(answer_to({"--seed", "5", "--orthogonal"})["orthogonal"]["verdict"], "yes");
}

TEST(LatinCommand, GivesEntriesAndQuotients) {
  const auto values = [](const std::string& option, const std::string& value) {
    return answer_to({"(x, y) -> x + 3*y", "-w", "4", option, value})["values"];
  };
  EXPECT_EQ(values("--entry", "2,4")[0], "0xe");
  EXPECT_EQ(values("--left", "2,0xe")[0], "0x4");
  EXPECT_EQ(values("--right", "0xe,4")[0], "0x2");
  EXPECT_EQ(values("--row", "2").size(), 16);
}

TEST(LatinCommand, WritesAFileWholeOrNotAtAll) {
  const Scratch scratch;
  const std::string file = scratch.write("square.csv", "old");
  const Outcome refused = run_tfun({"latin", "x ^ y", "-w", "40", "-o", file});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("--memory"));
  EXPECT_EQ(read_file(file), "old");
  EXPECT_EQ(run_tfun({"latin", "x ^ y", "-w", "1", "-o", file}).status, 0);
  EXPECT_EQ(read_file(file), "0,1\n1,0\n");
}

TEST(LatinCommand, SaysWhyItCannotAnswer) {
  const Outcome not_latin = run_tfun({"latin", "x * y", "--entry", "1,1"});
  EXPECT_EQ(not_latin.status, 1);
  EXPECT_THAT(not_latin.err, HasSubstr("have the same value"));
  for (const std::vector<std::string>& bad : std::vector<std::vector<std::string>>{
           {"latin"},
           {"latin", "x + 1"},
           {"latin", "x + y", "--seed", "1"},
           {"latin", "x + y", "--entry", "1"},
           {"latin", "x + y", "-w", "4", "--entry", "1,16"},
           {"latin", "x + y", "--row", "1"},
           {"latin", "x + y", "--row", "1", "--csv"},
           {"latin", "x + y", "--orthogonal"},
           {"latin", "x + y", "--modulus", "10"},
       }) {
    EXPECT_EQ(run_tfun(bad).status, 2) << bad.back();
  }
}

}  // namespace
}  // namespace tfun::test::latin_command
