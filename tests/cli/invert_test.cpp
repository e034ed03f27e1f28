#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "support/process.h"

namespace tfun::test {
namespace {

using testing::HasSubstr;

TEST(InvertCommand, PrintsOnePreimageALine) {
  const Outcome outcome = run_tfun({"invert", "x * 5 + 1", "-w", "8", "6", "1"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.out, "0x1\n0x0\n");
}

TEST(InvertCommand, GroupsPreimagesInJson) {
  const Outcome outcome =
      run_tfun({"invert", "x * 4", "-w", "8", "8", "3", "--limit", "2", "--json"});
  EXPECT_EQ(outcome.status, 1);
  const auto answer = nlohmann::json::parse(outcome.out);
  EXPECT_EQ(answer["values"].dump(), R"(["0x2","0x42"])");
  EXPECT_EQ(answer["preimages"].dump(),
            R"([{"complete":false,"of":["0x8"],"values":["0x2","0x42"]},)"
            R"({"complete":true,"of":["0x3"],"values":[]}])");
}

TEST(InvertCommand, EmitsInTheLanguageAskedFor) {
  EXPECT_THAT(run_tfun({"invert", "x + 7", "-w", "32", "--emit"}).out, HasSubstr("return x - 7u;"));
  EXPECT_THAT(run_tfun({"invert", "x + 7", "--emit", "rust"}).out, HasSubstr("x.wrapping_sub(7)"));
  EXPECT_THAT(run_tfun({"invert", "x + 7", "--emit", "--to", "python", "--name", "back"}).out,
              HasSubstr("def back(x: int) -> int:"));
}

TEST(InvertCommand, SaysWhyItHasNoAnswer) {
  const Outcome lossy = run_tfun({"invert", "x * 2", "-w", "8", "--emit"});
  EXPECT_EQ(lossy.status, 1);
  EXPECT_THAT(lossy.err, HasSubstr("0x0 and 0x80 have the same output"));
  EXPECT_EQ(run_tfun({"invert", "x + 1"}).status, 2);
  EXPECT_EQ(run_tfun({"invert", "x + 1", "--emit", "5"}).status, 2);
  EXPECT_EQ(run_tfun({"invert", "x + 1", "-w", "8", "256"}).status, 2);
  EXPECT_EQ(
      run_tfun({"invert", "x ^= x >> 31; x *= x | 1; x += x * x >> 9; x *= x >> 7; x ^= x * x >> 3",
                "-w", "256", "0x123456789", "--timeout", "0.05"})
          .status,
      3);
}

TEST(EmitCommand, PrintsCodeAloneOrInJson) {
  const Outcome plain = run_tfun({"emit", "x + (x*x | 5)", "-w", "32"});
  EXPECT_THAT(plain.out, testing::EndsWith("uint32_t f(uint32_t x) {\n"
                                           "    return x + ((x * x) | 5u);\n"
                                           "}\n"));
  const auto answer =
      nlohmann::json::parse(run_tfun({"emit", "x + (x*x | 5)", "-w", "32", "--json"}).out);
  EXPECT_EQ(answer["language"], "c");
  EXPECT_EQ(answer["code"], plain.out);
  EXPECT_EQ(run_tfun({"emit", "x", "--to", "cobol"}).status, 2);
}

}  // namespace
}  // namespace tfun::test
