#include <gmock/gmock.h>

#include <bit>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "support/paths.h"
#include "support/process.h"
#include "tfun/file.h"
#include "tfun/number.h"

namespace tfun::test::series_commands {
namespace {

using nlohmann::json;
using ::testing::HasSubstr;
using Arguments = std::vector<std::string>;

json answer(Arguments arguments, std::string_view input = {}) {
  arguments.emplace_back("--json");
  const Outcome outcome = run_tfun(arguments, input);
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  return json::parse(outcome.out);
}

void expect_exit(const Arguments& arguments, int status, std::string_view message) {
  const Outcome outcome = run_tfun(arguments);
  EXPECT_EQ(outcome.status, status) << outcome.err;
  EXPECT_THAT(outcome.err, HasSubstr(message));
}

std::string example(std::string_view name) { return source_dir() / "examples" / name; }

TEST(PaperExamples, AreProvedToBeSingleCycles) {
  for (const char* name : {"abc.txt", "digits.txt"}) {
    const json report = answer({"check", "--math", "-w", "64", example(name)});
    EXPECT_EQ(report["single_cycle"]["verdict"], "yes") << name;
  }
  const json wild = answer({"check", "--math", example("wild.txt")});
  EXPECT_EQ(wild["width"], "all");
  EXPECT_EQ(wild["single_cycle"]["verdict"], "yes");
  for (const char* method : {"vdp", "mahler", "anf"}) {
    for (const char* name : {"abc.txt", "digits.txt", "wild.txt"}) {
      const json report =
          answer({"check", "--math", "-w", "12", "--method", method, example(name)});
      EXPECT_EQ(report["single_cycle"]["verdict"], "yes") << name;
      EXPECT_EQ(report["single_cycle"]["method"], method);
    }
  }
}

TEST(PaperExamples, TheSecondHasThePapersCoefficients) {
  std::vector<std::string> expected{"0x1", "0x2", "0x6", "0x6"};
  for (unsigned m = 4; m < 300; ++m) {
    expected.push_back(to_hex(std::bit_floor(m) * (1 + 2 * (m - std::bit_floor(m)))));
  }
  const std::string file = example("digits.txt");
  EXPECT_EQ(answer({"series", "--math", "-w", "64", "--terms", "300", file})["coefficients"],
            json(expected));
  EXPECT_EQ(answer({"series", "--math", "-w", "64", "--index", "2**50 + 7", file})["coefficients"],
            json({to_hex(Integer(15) << 50)}));
}

TEST(SeriesCommand, ItsJsonGoesBackIntoATable) {
  const json values = answer({"table", "x*x ^ 77", "-w", "7", "--list"})["values"];
  ASSERT_EQ(values.size(), 128U);
  for (const char* basis : {"vdp", "mahler", "anf"}) {
    const json series = answer({"series", "x*x ^ 77", "-w", "7", "--basis", basis});
    EXPECT_EQ(answer({"table", "--coefficients", "-", "--list"}, series.dump())["values"], values);
  }
}

TEST(SeriesCommand, SaysHowFarItLooked) {
  const json wide = answer({"series", "x + (x*x | 5)"});
  EXPECT_EQ(wide["width"], 64);
  EXPECT_EQ(wide["coefficients"].size(), 16U);
  EXPECT_EQ(wide["single_cycle"]["verdict"], "unknown");
  EXPECT_EQ(wide["single_cycle"]["holds_up_to"], wide["checked_up_to"]);
  EXPECT_EQ(answer({"series", "x + 1", "-w", "1"})["coefficients"], json({"0x1", "0x0"}));
  EXPECT_EQ(answer({"series", "-x", "-w", "65536", "--terms", "2"})["coefficients"][1],
            "0x" + std::string(16384, 'f'));
}

TEST(SeriesCommand, SavesTheGOfADecomposition) {
  const Scratch scratch;
  const std::string file = scratch.path("g.tft");
  const json found = answer({"series", "5 + x + 2*x*x", "-w", "18", "--decompose", "-o", file});
  EXPECT_EQ(found["form"], "permutation");
  EXPECT_EQ(found["d"], "0x5");
  EXPECT_EQ(answer({"eval", file, "300"})["values"], json({to_hex(300 * 300)}));
}

TEST(SeriesCommand, RefusesWhatItCannotExpand) {
  expect_exit({"series", "x + C"}, 2, "--let C");
  expect_exit({"series", "(x, y) -> (y, x)"}, 2, "one word");
  expect_exit({"series", "x", "--basis", "taylor"}, 2, "not a basis");
  expect_exit({"series", "x", "--terms", "2**60"}, 2, "--memory");
  expect_exit({"series", "x*x", "--decompose"}, 1, "not a permutation");
}

TEST(TableCommand, ItsFileIsAFunctionToEveryCommand) {
  const Scratch scratch;
  const std::string file = scratch.path("f.tft");
  EXPECT_EQ(answer({"table", "x + (x*x | 5)", "-w", "18", "-o", file})["kind"], "dense");
  const json report = answer({"check", file});
  EXPECT_EQ(report["single_cycle"]["verdict"], "yes");
  EXPECT_EQ(report["single_cycle"]["method"], "vdp");
  EXPECT_EQ(answer({"eval", file, "1", "2"})["values"], json({"0x6", "0x7"}));
  EXPECT_EQ(answer({"eval", "-", "1"}, read_file(file))["values"], json({"0x6"}));

  const std::string cut = scratch.write("cut.tft", read_file(file).substr(0, 1000));
  expect_exit({"check", cut}, 2, "cut.tft': the table's file is truncated");
}

TEST(TableCommand, AnSBoxGetsItsVerdicts) {
  for (const Arguments& command : {Arguments{"table", "--values"}, Arguments{"check"}}) {
    Arguments arguments = command;
    arguments.push_back(example("present.csv"));
    const json report = answer(arguments);
    EXPECT_EQ(report["width"], 4);
    EXPECT_EQ(report["t_function"]["verdict"], "no");
    EXPECT_EQ(report["permutation"]["verdict"], "yes");
    EXPECT_EQ(report["single_cycle"]["verdict"], "no");
  }
  EXPECT_EQ(answer({"table", "--values", "2 3 1 0"})["single_cycle"]["verdict"], "yes");
}

TEST(TableCommand, OneThatIsTooLargeIsRefusedBeforeItIsAllocated) {
  const Scratch scratch;
  const std::string file = scratch.path("large.tft");
  const Outcome outcome = run_tfun({"table", "x + 1", "-w", "32", "--memory", "512M", "-o", file});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("--memory"));
  EXPECT_LT(outcome.peak_kibibytes, 256 * 1024);
  EXPECT_FALSE(std::filesystem::exists(file));
}

TEST(RandomCommand, WhatItPrintsIsReadBack) {
  const auto printed = [](const Arguments& arguments) { return run_tfun(arguments).out; };
  const auto is_cycle = [](const json& report) {
    return report["single_cycle"]["verdict"] == "yes";
  };
  EXPECT_TRUE(is_cycle(answer({"check", "-"}, printed({"random", "-w", "9", "--seed", "3"}))));
  EXPECT_TRUE(is_cycle(answer({"check", "-"}, printed({"random", "--operations", "50"}))));
  EXPECT_TRUE(is_cycle(answer({"table", "--sparse", "-", "-w", "128"},
                              printed({"random", "--sparse", "40", "-w", "128"}))));
  EXPECT_NE(printed({"random", "--seed", "1"}), printed({"random", "--seed", "2"}));
  expect_exit({"random", "--sparse", "4", "--operations", "4"}, 2, "give one of");
}

TEST(RandomCommand, GivesAFormulaWhereATableWouldFloodTheScreen) {
  const Outcome formula = run_tfun({"random", "-w", "64", "--seed", "1"});
  ASSERT_EQ(formula.status, 0) << formula.err;
  EXPECT_EQ(run_tfun({"check", "-", "-w", "64", "--require", "single-cycle"}, formula.out).status,
            0);
}

}  // namespace
}  // namespace tfun::test::series_commands
