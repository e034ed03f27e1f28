#include "tfun/search.h"

#include <gtest/gtest.h>

#include <atomic>

#include "core/evaluator.h"
#include "kernel/target.h"
#include "support/brute_force.h"
#include "support/random_program.h"
#include "use/search/narrow.h"
#include "use/search/pattern.h"
#include "use/search/scorer.h"

namespace tfun::test {
namespace {

Function searched_pattern(std::string_view pattern, Width width) {
  return Function::parse(pattern, {.notation = Notation::pattern, .width = width});
}

std::vector<Assignment> ranked_values(const Ranking& ranking) {
  std::vector<Assignment> values;
  for (const Candidate& candidate : ranking.candidates) values.push_back(candidate.parameters);
  return values;
}

TEST(Search, NarrowLanesEqualThePlainEvaluator) {
  Random random(1);
  int taken = 0;
  for (int round = 0; round < effort(400); ++round) {
    const Width width = 1 + random() % 16;
    const Program family = random_program(
        random, {.width = width, .operators = static_cast<Operators>(round % 4), .parameters = 2});
    if (!searching::NarrowFamily::takes(family)) continue;
    ++taken;
    searching::NarrowFamily narrow(family);
    for (const kernel::Target target : kernel::supported_targets()) {
      const kernel::ScopedTarget scope(target);
      const searching::Values values{random() % (width + 1), random()};
      kernel::Lines<std::uint16_t, kernel::block_lines> in;
      for (std::uint16_t& x : in) x = random();
      auto out = in;
      narrow.choose(values);
      narrow.map(out, out);
      Evaluator plain(family, searching::assignment(family, values));
      for (std::size_t i = 0; i < in.size(); i += 37) {
        ASSERT_EQ(out[i], plain.word(in[i])) << name(target) << "\n" << dump(family);
      }
    }
  }
  EXPECT_GT(taken, effort(200));
}

TEST(Search, EarlyRejectionKeepsNearlyAllThatBeatTheBound) {
  int missed = 0;
  Random random(2);
  const Budget budget;
  for (const Width width : {16, 18}) {
    const Function family = searched_pattern("xorr:8,mul,xorr:7,mul,xorr:9", width);
    for (const Score score : {Score::bias, Score::worst}) {
      const auto scorer = searching::Scorer::make(family.program(), score, budget);
      for (int round = 0; round < effort(10); ++round) {
        const searching::Values values{random() % (1 << width) | 1, random() % (1 << width) | 1};
        const Avalanche exact =
            avalanche(family.with(searching::assignment(family.program(), values)));
        const double worst = exact.matrix[exact.worst_input_bit][exact.worst_output_bit];
        const double truth =
            score == Score::bias ? exact.bias.value / exact.scale : std::abs(2 * worst - 1);
        const std::optional<double> kept = scorer->below(values, 1.5 * truth);
        missed += kept ? 0 : 1;
        EXPECT_NEAR(kept.value_or(truth), truth, 1e-12);
        EXPECT_FALSE(scorer->below(values, 0.99 * truth));
      }
    }
  }
  EXPECT_LE(missed, effort(1));
}

TEST(Search, FindsTheBestOfASmallFamily) {
  const Function family = searched_pattern("xorr:4,mul,xorr", 8);
  const std::vector<std::string> names = family.parameters();
  double best = 1;
  for (int multiplier = 1; multiplier < 256; multiplier += 2) {
    for (int shift = 1; shift < 8; ++shift) {
      best = std::min(
          best, avalanche(family.with({{names[0], multiplier}, {names[1], shift}})).bias.value);
    }
  }
  EXPECT_EQ(search(family, {.count = 12000}).candidates.front().score, best);
}

TEST(Search, ClimbsToTheTarget) {
  const Ranking ranking =
      search(searched_pattern("xorr,mul,xorr,mul,xorr", 16), {.count = 200'000, .target = 0.0086});
  const Candidate& best = ranking.candidates.front();
  EXPECT_LT(ranking.count, 200'000U);
  EXPECT_LE(best.score, 0.0086);
  EXPECT_EQ(avalanche(searched_pattern(best.pattern, 16)).bias.value, best.score);
}

TEST(Search, GivesTheSameOnAnyThreadsAndProcessor) {
  const auto run = [](Width width, std::uint64_t seed, std::uint64_t count, unsigned threads) {
    return ranked_values(search(searched_pattern("xorr,mul,xorr", width),
                                {.seed = seed, .count = count, .limits = {.threads = threads}}));
  };
  EXPECT_EQ(run(16, 5, 13000, 1), run(16, 5, 13000, 3));
  EXPECT_EQ(run(21, 5, 600, 1), run(21, 5, 600, 3));
  const auto few = run(16, 5, 100, 1);
  EXPECT_NE(run(16, 6, 100, 1), few);
  const kernel::ScopedTarget portable({});
  EXPECT_EQ(run(16, 5, 100, 1), few);
}

TEST(Search, ATimeoutGivesTheRankingOfASmallerCount) {
  const Function family = searched_pattern("xorr,mul,xorr,mul,xorr", 14);
  std::optional<Ranking> timed;
  for (double seconds = 0.3; !timed; seconds *= 2) {
    try {
      timed = search(family, {.limits = {.timeout = seconds}});
    } catch (const OutOfBudget&) {
      ASSERT_LT(seconds, 100) << "the first round never ends";
    }
  }
  EXPECT_EQ(ranked_values(search(family, {.count = timed->count})), ranked_values(*timed));
}

TEST(Search, EveryCandidateHasTheProperty) {
  for (const char* text : {"a*x + c", "x + (x*x | C)", "x + a + 2*(x*x*x & x*b)"}) {
    const Ranking ranking = search(Function::parse(text, {.width = 8}),
                                   {.property = Property::single_cycle, .count = 300, .top = 20});
    EXPECT_GE(ranking.candidates.size(), 2U) << text;
    for (const Candidate& candidate : ranking.candidates) {
      EXPECT_TRUE(is_single_cycle(values_of(candidate.function.program()))) << text;
    }
  }
}

TEST(Search, WritesPatternsThatReadBack) {
  for (const char* pattern : {"xorr:3,mul:0235,xorl:5,add:00ff,rot:3,xor:1234,bswap,not",
                              "addl:7,xorr:8,subl:3", "not,add:0005,rot:15"}) {
    const Function f = searched_pattern(pattern, 16);
    const std::string written = searching::as_pattern(f.program());
    EXPECT_EQ(values_of(searched_pattern(written, 16).program()), values_of(f.program()))
        << written;
  }
  EXPECT_EQ(searching::as_pattern(Function::parse("x + (x >> 3)").program()), "");
}

TEST(Search, SaysWhyItCannot) {
  const Function family = Function::parse("x * a", {.width = 16});
  EXPECT_THROW(search(family, {.property = Property::single_cycle}), NoAnswer);
  EXPECT_THROW(search(Function::parse("x * 3")), InputError);
  EXPECT_THROW(search(family, {.width = 65}), InputError);
  EXPECT_THROW(search(family, {.count = 0}), InputError);
  EXPECT_THROW(search(family, {.top = 0}), InputError);
  std::atomic<int> polls = 0;
  EXPECT_THROW(
      search(family, {.limits = {.timeout = 0, .interrupted = [&] { return ++polls > 20; }}}),
      Interrupted);
}

}  // namespace
}  // namespace tfun::test
