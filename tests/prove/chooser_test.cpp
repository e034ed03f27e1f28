#include "prove/chooser.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "core/simplify.h"
#include "prove/repair.h"
#include "support/brute_force.h"
#include "support/random_program.h"

namespace tfun::test {
namespace {

/// The truth for every value of at most one parameter.
struct Truths {
  bool t_function = true;
  bool permutation = true;
  bool single_cycle = true;
  Width bijective_up_to = max_width;
  Width transitive_up_to = max_width;
};

Truths truths_of(const Program& program) {
  Truths truths;
  for (std::uint64_t value = 0; value >> (program.parameters.size() * program.width) == 0;
       ++value) {
    const Values f = values_of(program, {{"p0", value}});
    truths.t_function = truths.t_function && is_t_function(f);
    truths.permutation = truths.permutation && is_permutation(f);
    truths.single_cycle = truths.single_cycle && is_single_cycle(f);
    truths.bijective_up_to = std::min(truths.bijective_up_to, holds_up_to(f, is_permutation));
    truths.transitive_up_to = std::min(truths.transitive_up_to, holds_up_to(f, is_single_cycle));
  }
  return truths;
}

void expect_true_finding(const Finding& finding, bool truth, std::optional<Width> up_to,
                         const Program& program) {
  EXPECT_NE(finding.verdict, truth ? Verdict::no : Verdict::yes) << dump(program);
  EXPECT_EQ(finding.reason.empty(), finding.verdict != Verdict::unknown) << dump(program);
  if (!up_to || !finding.holds_up_to) return;
  EXPECT_TRUE(finding.refuted() ? finding.holds_up_to == up_to : finding.holds_up_to <= up_to)
      << dump(program);
}

/// The share of answers that are unknown.
double check_against_brute_force(Method method, int rounds, int parameters) {
  Random random(13);
  int unknown = 0;
  for (int round = 0; round < rounds && !testing::Test::HasFailure(); ++round) {
    const Width width = 1 + round % (parameters == 0 ? 12 : 6);
    const auto operators = static_cast<Operators>(random() % 4);
    const Program program = random_program(
        random, {.width = width, .operators = operators, .size = 8, .parameters = parameters});
    const Truths truths = truths_of(program);
    const Report report = prove::choose(simplest_form(program), {.method = method}, Budget());
    const auto if_t = [&](Width up_to) {
      return truths.t_function ? std::optional(up_to) : std::nullopt;
    };
    expect_true_finding(report.t_function, truths.t_function, std::nullopt, program);
    expect_true_finding(report.permutation, truths.permutation, if_t(truths.bijective_up_to),
                        program);
    expect_true_finding(report.single_cycle, truths.single_cycle, if_t(truths.transitive_up_to),
                        program);
    for (const Finding* finding : {&report.t_function, &report.permutation, &report.single_cycle}) {
      unknown += finding->verdict == Verdict::unknown ? 1 : 0;
      if (finding->refuted() && method == Method::automatic) {
        EXPECT_TRUE(finding->witness) << dump(program);
      }
    }
    if (report.permutation.refuted()) {
      EXPECT_EQ(report.permutation.witness.value().width, width) << dump(program);
    }
  }
  fmt::print("unknown: {:.1f}%\n", 100.0 * unknown / (3 * rounds));
  return unknown / (3.0 * rounds);
}

TEST(Chooser, AnswersEverySmallProgram) {
  EXPECT_EQ(check_against_brute_force(Method::automatic, effort(1500), 0), 0);
}

TEST(Chooser, IsRightWithEachMethodAlone) {
  for (const Method method : {Method::descent, Method::steps, Method::sat, Method::sweep}) {
    EXPECT_LT(check_against_brute_force(method, effort(360), 0), 0.4);
  }
}

TEST(Chooser, SpeaksOfEveryValueOfAParameter) {
  EXPECT_LT(check_against_brute_force(Method::automatic, effort(480), 1), 0.02);
}

TEST(Repair, GivesAFunctionThatHasTheProperty) {
  Random random(14);
  int repaired = 0;
  for (int round = 0; round < effort(300); ++round) {
    const Program program =
        random_program(random, {.width = 9, .operators = Operators::descent, .size = 5});
    const Report report = prove::choose(simplest_form(program), {}, Budget());
    if (!report.single_cycle.refuted()) continue;
    if (const auto mended =
            prove::repair(program, Property::single_cycle, report.single_cycle, Budget())) {
      ++repaired;
      EXPECT_TRUE(is_single_cycle(values_of(*mended))) << dump(program);
    }
  }
  EXPECT_GT(repaired, 20);
}

}  // namespace
}  // namespace tfun::test
