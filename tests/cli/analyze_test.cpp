// The commands analyze, plot and search.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "support/mpirun.h"
#include "tfun/file.h"

namespace tfun::test {
namespace {

nlohmann::json analysis_json_of(std::vector<std::string> arguments) {
  arguments.emplace_back("--json");
  const Outcome outcome = run_tfun(arguments);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  return nlohmann::json::parse(outcome.out);
}

TEST(AnalyzeCommand, SaysHowEachFactIsKnown) {
  auto json = analysis_json_of({"analyze", "65539*x", "-w", "31", "--seed", "1"});
  EXPECT_EQ(json["period"]["value"], "0x20000000");
  EXPECT_EQ(json["cycles"]["evidence"], "proved");
  EXPECT_EQ(json["bits"].size(), 31U);
  EXPECT_EQ(json["bits"][2]["period"]["evidence"], "computed");
  EXPECT_EQ(json["avalanche"]["evidence"], "sampled");
  EXPECT_EQ(json["avalanche"]["matrix"][30][30], 1.0);
  EXPECT_EQ(json["relation"]["evidence"], "unknown");
}

TEST(AnalyzeCommand, RefusesWithTheCause) {
  const auto expect = [](const std::vector<std::string>& arguments, int status, const char* cause) {
    const Outcome outcome = run_tfun(arguments);
    EXPECT_EQ(outcome.status, status) << cause;
    EXPECT_THAT(outcome.err, testing::HasSubstr(cause));
  };
  expect({"analyze", "x + C"}, 2, "--let C=");
  expect({"analyze", "(x, y) -> (y, x)"}, 2, "one word to one");
  expect({"analyze", "x + 1", "-w", "8", "--seed", "256"}, 2, "does not fit");
  expect({"analyze", "x + 1", "--exact"}, 3, "2^64 inputs");
  expect({"plot", "x", "-o", "x.png", "--kind", "pie"}, 2, "not a kind");
  expect({"search", "x * a", "--for", "single-cycle"}, 1, "no values");
  expect({"search", "x * a", "--target", "low"}, 2, "--target");
}

TEST(PlotCommand, WritesAnSvgThatRenders) {
  const Scratch folder;
  const std::string file = folder.path("orbit.svg");
  auto json = analysis_json_of(
      {"plot", "x + (x*x | 5)", "--kind", "orbit", "--title", "<a> & 'b'", "-o", file});
  EXPECT_EQ(json["width"], 64);
  EXPECT_THAT(read_file(file), testing::EndsWith("</svg>\n"));
  if (!is_installed("rsvg-convert")) GTEST_SKIP() << "rsvg-convert is not installed";
  EXPECT_EQ(run({"rsvg-convert", file}).status, 0);
}

TEST(SearchCommand, ItsPatternAndItsCodeHaveTheScoreThatItGives) {
  auto best = analysis_json_of(
      {"search", "--pattern", "xorr,mul,xorr", "-w", "16", "--count", "500"})["candidates"][0];
  EXPECT_EQ(
      analysis_json_of({"analyze", "--pattern", best["pattern"], "-w", "16"})["avalanche"]["bias"],
      best["score"]);
  EXPECT_EQ(analysis_json_of({"analyze", best["code"]})["avalanche"]["bias"], best["score"]);
}

TEST(SearchCommand, GoesOnFromACheckpoint) {
  const Scratch folder;
  const std::vector<std::string> plain{"search",  "--pattern", "xorr,mul,xorr,mul,xorr", "-w", "14",
                                       "--count", "20000"};
  std::vector<std::string> resumed = plain;
  resumed.insert(resumed.end(), {"--checkpoint", folder.path("search")});
  std::vector<std::string> cut_short = resumed;
  cut_short.insert(cut_short.end(), {"--timeout", "0.1"});
  run_tfun(cut_short);
  EXPECT_EQ(analysis_json_of(resumed), analysis_json_of(plain));
  resumed.insert(resumed.end(), {"--seed", "1"});
  EXPECT_EQ(run_tfun(resumed).status, 2);
}

TEST(SearchCommand, RanksGiveWhatOneProcessGivesAndSoDoesTheExactBias) {
  if (!has_mpi()) GTEST_SKIP() << "MPI is not installed";
  const std::vector<std::vector<std::string>> calls{
      {"search", "--pattern", "xorr,mul,xorr", "-w", "16", "--count", "13000", "--json"},
      {"analyze", "(x ^ x >> 9) * 0x2545f5", "-w", "24", "--exact", "--json"}};
  for (const std::vector<std::string>& arguments : calls) {
    std::vector<std::string> command = local_mpirun();
    command.insert(command.end(), {"-np", "2", tfun_command()});
    command.insert(command.end(), arguments.begin(), arguments.end());
    const Outcome shared = run(command);
    ASSERT_EQ(shared.status, 0) << shared.err;
    const char* field = arguments[0] == "search" ? "candidates" : "avalanche";
    EXPECT_EQ(nlohmann::json::parse(shared.out).at(field),
              nlohmann::json::parse(run_tfun(arguments).out).at(field));
  }
}

}  // namespace
}  // namespace tfun::test
