// jump, distance and stream, and the commands on a prime or a modulus.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "support/paths.h"
#include "support/process.h"

namespace tfun::test::generators {
namespace {

using testing::HasSubstr;
using testing::Not;

const char* const klimov_shamir = "x + (x*x | 5)";

/// tfun's output goes through `reader`. The status is tfun's own, unless the reader fails.
Outcome piped(const std::vector<std::string>& arguments, const std::string& reader) {
  std::vector<std::string> command{"bash", "-o",          "pipefail", "-c", "\"$@\" | " + reader,
                                   "-",    tfun_command()};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return run(command);
}

TEST(JumpCommand, GoesBothWaysAndDistanceUndoesIt) {
  EXPECT_EQ(run_tfun({"jump", klimov_shamir, "1", "2"}).out, "0x2b\n");
  EXPECT_EQ(run_tfun({"jump", klimov_shamir, "0x2b", "-2"}).out, "0x1\n");
  const auto far =
      nlohmann::json::parse(run_tfun({"jump", klimov_shamir, "1", "2**63 - 1", "--json"}).out);
  EXPECT_EQ(far["width"], 64);
  EXPECT_EQ(run_tfun({"distance", klimov_shamir, "1", far["values"][0]}).out,
            "0x7fffffffffffffff\n");
  EXPECT_EQ(run_tfun({"jump", "(x, y) -> (y, x + y)", "0", "1", "10"}).out, "0x37\n0x59\n");
}

TEST(JumpCommand, HasTheExitCodes) {
  EXPECT_EQ(run_tfun({"distance", "x + 2", "0", "1"}).status, 1);
  EXPECT_EQ(run_tfun({"jump", "2*x", "4", "-1"}).status, 1);
  EXPECT_EQ(run_tfun({"jump", klimov_shamir, "1"}).status, 2);
  EXPECT_EQ(run_tfun({"jump", klimov_shamir, "-w", "8", "256", "1"}).status, 2);
  const Outcome slow = run_tfun(
      {"jump", "(x ^ x >> 31) * 0x94d049bb133111eb + 1", "1", "2**62", "--timeout", "0.05"});
  EXPECT_EQ(slow.status, 3);
  EXPECT_THAT(slow.err, HasSubstr("could take about"));
}

TEST(StreamCommand, WritesTextJsonAndBytes) {
  const auto stream = [](const std::vector<std::string>& more) {
    std::vector<std::string> arguments{"stream", klimov_shamir, "-w",     "16",
                                       "--seed", "1",           "--count"};
    arguments.insert(arguments.end(), more.begin(), more.end());
    return run_tfun(arguments);
  };
  EXPECT_EQ(stream({"3"}).out, "0x6\n0x2b\n0x768\n");
  EXPECT_THAT(stream({"3"}).err, Not(HasSubstr("warning")));
  EXPECT_EQ(stream({"3", "--raw"}).out, std::string("\x06\x00\x2b\x00\x68\x07", 6));
  EXPECT_EQ(stream({"3", "--raw", "--output", "x >> 4", "--output-bits", "8"}).out,
            std::string("\x00\x02\x76", 3));
  EXPECT_EQ(nlohmann::json::parse(stream({"3", "--json"}).out)["values"],
            nlohmann::json({"0x6", "0x2b", "0x768"}));
  EXPECT_EQ(nlohmann::json::parse(stream({"0", "--json"}).out)["values"], nlohmann::json::array());
  EXPECT_THAT(stream({"1", "--output", "x * x"}).err,
              HasSubstr("warning: the output is not balanced"));
  EXPECT_EQ(stream({"1", "--json", "--raw"}).status, 2);
}

TEST(StreamCommand, GivesTheBytesOfTheOutputsDeclaredType) {
  const Outcome outcome =
      run_tfun({"stream", "x + 0x100000001", "--seed", "0", "--count", "2", "--raw", "--output",
                "uint32_t top(uint64_t s) { return s >> 32; }"});
  EXPECT_EQ(outcome.out, std::string("\1\0\0\0\2\0\0\0", 8));
  EXPECT_THAT(outcome.err, Not(HasSubstr("warning")));
}

TEST(StreamCommand, NamesTheWordsOfItsState) {
  EXPECT_EQ(run_tfun({"stream", "(x, y) -> (y, x + y)", "--seed", "2,5", "--count", "2", "--output",
                      "y - x"})
                .out,
            "0x2\n0x5\n");
}

TEST(StreamCommand, LetsTheOutputReadSomeWordsOnly) {
  const auto first = [](const std::string& output) {
    return run_tfun({"stream", "(a, b, c) -> (b, c, a)", "--seed", "1,4,9", "--count", "1",
                     "--output", output})
        .out;
  };
  EXPECT_EQ(first("b * 2"), "0x12\n");
  EXPECT_EQ(first("b - c"), "0x8\n");
  EXPECT_EQ(first("(p, q, r) -> p - r"), "0x3\n");
}

TEST(StreamCommand, GivesEachLetToTheFunctionThatHasItsName) {
  std::vector<std::string> arguments{"stream",   "x + C",  "--seed", "1",   "--count", "1",
                                     "--output", "x << k", "--let",  "C=2", "--let",   "k=4"};
  EXPECT_EQ(run_tfun(arguments).out, "0x30\n");
  arguments.insert(arguments.end(), {"--let", "mistyped=1"});
  EXPECT_EQ(run_tfun(arguments).status, 2);
}

TEST(StreamCommand, EndsQuietlyOnAClosedPipe) {
  const Outcome outcome = piped({"stream", klimov_shamir, "--seed", "1"}, "head -n 2");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.out, "0x6\n0x2b\n");
  EXPECT_THAT(outcome.err, Not(HasSubstr("tfun:")));
}

TEST(StreamCommand, FeedsDieharder) {
  if (!is_installed("dieharder")) GTEST_SKIP() << "dieharder is not installed";
  const Outcome outcome = piped({"stream", klimov_shamir, "--seed", "1", "--raw", "--output",
                                 "x >> 32", "--output-bits", "32"},
                                "dieharder -g 200 -d 100 -p 5");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, testing::ContainsRegex("sts_monobit.*(PASSED|WEAK)"));
}

TEST(ModularCommands, AnswerAFunctionThatEndsInARemainder) {
  const char* const generator = "(1103515245*x + 12345) % 1000000";
  const auto report = nlohmann::json::parse(run_tfun({"check", generator, "--json"}).out);
  EXPECT_EQ(report["permutation"]["verdict"], "no");
  EXPECT_EQ(report["permutation"]["witness"]["y"], "0x30d40");
  EXPECT_EQ(run_tfun({"eval", generator, "1"}).out, "0x80ce6\n");
}

TEST(ModularCommands, CountDigitsAndNotBits) {
  const std::string text = run_tfun({"check", "x*x*x + 1", "--prime", "5"}).out;
  EXPECT_THAT(text, HasSubstr("it holds up to 1 digit"));
  EXPECT_THAT(text, Not(HasSubstr("bit")));
  EXPECT_EQ(run_tfun({"check", "x + 1", "--prime", "6"}).status, 2);
}

TEST(ModularCommands, GiveThePadicDistance) {
  EXPECT_EQ(nlohmann::json::parse(run_tfun({"padic", "3", "1/3", "--json"}).out)["distance"],
            "1/8");
}

}  // namespace
}  // namespace tfun::test::generators
