#include <gmock/gmock.h>

#include "support/corpus.h"
#include "support/process.h"

namespace tfun::test {
namespace {

nlohmann::json check_answer(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"check", "--json"});
  const Outcome outcome = run_tfun(arguments);
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  return nlohmann::json::parse(outcome.out);
}

TEST(CheckCommand, GivesTheCorpusItsVerdictsAndValues) {
  const std::vector<nlohmann::json> entries = corpus_entries();
  ASSERT_GT(entries.size(), 50U);
  for (const nlohmann::json& entry : entries) {
    SCOPED_TRACE(entry["name"]);
    nlohmann::json answer = nlohmann::json::parse(run_tfun(corpus_arguments("check", entry)).out);
    EXPECT_EQ(answer["width"], entry["width"]);
    for (const std::string property : {"t_function", "permutation", "single_cycle"}) {
      EXPECT_EQ(answer[property]["verdict"], entry[property]) << property;
      EXPECT_EQ(answer[property].contains("witness"), entry[property] == "no") << property;
      if (entry.contains(property + "_holds_up_to")) {
        EXPECT_EQ(answer[property]["holds_up_to"], entry[property + "_holds_up_to"]) << property;
      }
    }
    if (entry.contains("longest_cycle")) {
      EXPECT_EQ(answer["single_cycle"]["longest_cycle"], entry["longest_cycle"]);
    }
    std::vector<std::string> arguments = corpus_arguments("eval", entry);
    nlohmann::json expected;
    for (const nlohmann::json& pair : entry["values"]) {
      arguments.push_back(pair[0]);
      expected.push_back(pair[1]);
    }
    EXPECT_EQ(nlohmann::json::parse(run_tfun(arguments).out)["values"], expected);
  }
}

TEST(CheckCommand, ProvesSingleCyclesAtAllWidthsBeyondMasksWithConstants) {
  for (const std::string text : {
           "x + (x*x | 5)",
           "((x >> 1) << 1) + (x & 1) + 1",
           "x + 1 + 4*((x*x) & (x*x*x + 7))",
           "(x ^ x*x) + 2*(x & x*x) - x*x + 1",
           "(x | 3*x) + (x & 3*x) - 3*x + 1",
           "(x & x*x)*(x | x*x) + (x & ~(x*x))*(~x & x*x) - x*x*x + x + 1",
           "1 + x + 2*((((x+1)*(x+1)) & (x+8)) - ((x*x) & (x+7)))",
           "x + 1 + 2*((x + 4) & (x + 12) & -2 & (x - 8)) - 2*((x + 5) & (x + 13) & -2 & (x - 7))",
       }) {
    nlohmann::json answer = check_answer({text});
    EXPECT_EQ(answer["width"], "all") << text;
    EXPECT_EQ(answer["single_cycle"]["verdict"], "yes") << text;
  }
}

TEST(CheckCommand, GivesACollisionAtTheWidthAsked) {
  const std::string text = "(x + (x*x | 5)) ^ (x & 0x10000000000)";
  for (const std::string width : {"64", "4096", "all"}) {
    nlohmann::json witness = check_answer({text, "-w", width})["permutation"]["witness"];
    const Outcome values = run_tfun(
        {"eval", text, "--json", "-w", width == "all" ? "41" : width, witness["x"], witness["y"]});
    nlohmann::json outputs = nlohmann::json::parse(values.out)["values"];
    EXPECT_NE(witness["x"], witness["y"]);
    EXPECT_EQ(outputs.at(0), outputs.at(1));
  }
}

TEST(CheckCommand, AnswersForEveryValueOfAParameter) {
  EXPECT_EQ(check_answer({"x + (x*x | (a*b | 5))"})["single_cycle"]["verdict"], "yes");
  nlohmann::json no = check_answer({"x + (x*x | C)", "-w", "64"})["permutation"];
  EXPECT_EQ(no["verdict"], "no");
  EXPECT_EQ(no["witness"]["parameters"]["C"], "0x0");
  EXPECT_EQ(check_answer({"x + (x*x | C)", "--let", "C=7"})["single_cycle"]["verdict"], "yes");
}

TEST(CheckCommand, SuggestsTheNearestConstant) {
  EXPECT_EQ(check_answer({"x + (x*x | 4)"})["single_cycle"]["suggestion"], "x + ((x * x) | 5)");
  EXPECT_EQ(check_answer({"x + (x*x | 1)"})["single_cycle"]["suggestion"], "x + ((x * x) | 5)");
  EXPECT_EQ(check_answer({"(x + 1) ^ (x & 256)"})["permutation"]["suggestion"],
            "(x + 1) ^ (x & 0)");
  const std::string mended =
      check_answer({"x ^= x >> 16; x *= 0x7feb352c", "-w", "32"})["permutation"]["suggestion"];
  EXPECT_THAT(mended, testing::HasSubstr("0x7feb352d"));
}

TEST(CheckCommand, ExitsAsRequired) {
  const auto status = [](const std::string& text, const std::string& method) {
    return run_tfun({"check", text, "-w", "64", "--require", "single-cycle", "--method", method,
                     "--timeout", "0.2"})
        .status;
  };
  EXPECT_EQ(status("x + 1", "auto"), 0);
  EXPECT_EQ(status("x + 2", "auto"), 1);
  EXPECT_EQ(status("x +", "auto"), 2);
  EXPECT_EQ(status("x + 1", "sweep"), 3);
  EXPECT_EQ(run_tfun({"check", "x + 2"}).status, 0);
}

TEST(CheckCommand, AnswersEachWidthOfARange) {
  nlohmann::json answers = check_answer({"x + (x*x | 1)", "-w", "2..3"});
  ASSERT_EQ(answers.size(), 2U);
  EXPECT_EQ(answers[0]["single_cycle"]["verdict"], "yes");
  EXPECT_EQ(answers[1]["single_cycle"]["verdict"], "no");
}

TEST(CheckCommand, ReadsAFileStandardInputAndATextThatLooksLikeAnOption) {
  const Scratch scratch;
  EXPECT_EQ(check_answer({scratch.write("f.c", "x + 1")})["read_as"], "x + 1");
  EXPECT_THAT(run_tfun({"check", "-"}, "x + 1").out, testing::HasSubstr("x + 1"));
  EXPECT_EQ(check_answer({"-x"})["permutation"]["verdict"], "yes");
  EXPECT_THAT(run_tfun({"check", scratch.path("missing.c")}).err,
              testing::HasSubstr("No such file"));
}

TEST(CheckCommand, NamesTheCauseAndPlaceOfAnError) {
  const Outcome outcome = run_tfun({"check", "--json", "x = x + 1;\nx * * 2"});
  nlohmann::json error = nlohmann::json::parse(outcome.out)["error"];
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(error["line"], 2);
  for (const std::string option :
       {"-w", "--timeout", "--threads", "--memory", "--method", "--require", "--lang", "--let"}) {
    const Outcome refused = run_tfun({"check", "x", option, "?"});
    EXPECT_EQ(refused.status, 2) << option;
    EXPECT_THAT(refused.err, testing::HasSubstr("'?'")) << option;
  }
  EXPECT_THAT(run_tfun({"check", "x", "-w", "65537"}).err, testing::HasSubstr("65536"));
}

}  // namespace
}  // namespace tfun::test
