#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/evaluator.h"
#include "prove/affine.h"
#include "prove/steps/affine_order.h"
#include "prove/steps/solver.h"
#include "prove/techniques.h"
#include "support/brute_force.h"
#include "support/mixers.h"

namespace tfun::test {
namespace {

using prove::steps::Effort;
using prove::steps::Goal;

Program stepped(std::string_view text, Width width) {
  return Function::parse(text, {.width = width}).program();
}

void expect_true_collision(const Program& program, const Finding& finding) {
  ASSERT_TRUE(finding.refuted() && finding.witness) << finding.reason << dump(program);
  const Witness& witness = *finding.witness;
  Evaluator f(program, witness.parameters);
  EXPECT_LT(witness.x.front(), witness.y.front()) << dump(program);
  EXPECT_LE(bit_length(witness.y.front()), program.width) << dump(program);
  EXPECT_EQ(f(witness.x.front()), f(witness.y.front())) << dump(program);
  EXPECT_EQ(witness.parameters.size(), program.parameters.size()) << dump(program);
}

std::vector<std::uint64_t> lengths_of_cycles(const Values& values) {
  std::vector<std::uint64_t> lengths;
  std::vector<bool> met(values.size());
  for (std::uint64_t start = 0; start < values.size(); ++start) {
    if (!met[start]) lengths.push_back(0);
    for (std::uint64_t x = start; !met[x]; x = values[x], ++lengths.back()) met[x] = true;
  }
  return lengths;
}

TEST(Steps, AgreeWithBruteForce) {
  Random random(1);
  const int rounds = effort(2000);
  int unknown = 0;
  for (int round = 0; round < rounds; ++round) {
    const int parameters = round % 4 == 0 ? 1 : 0;
    const Width width = 1 + random() % (parameters > 0 ? 6 : 12);
    const Program program = random_stepped_program(random, width, parameters);
    const Finding finding = prove::permutation_by_steps(program, Budget());
    if (finding.refuted()) expect_true_collision(program, finding);
    unknown += finding.verdict == Verdict::unknown ? 1 : 0;
    for (int key = 0; finding.proved() && key < 1 << (width * parameters); ++key) {
      ASSERT_TRUE(is_permutation(values_of(program, {{"p0", key}}))) << dump(program);
    }
  }
  fmt::print("unknown: {} of {}\n", unknown, rounds);
  EXPECT_LE(unknown, rounds / 100);
}

TEST(Steps, GiveTrueCollisionsOnWordsTooWideForATable) {
  Random random(2);
  const int rounds = effort(80);
  int unknown = 0;
  for (int round = 0; round < rounds; ++round) {
    const Width width = std::array{17, 24, 32, 33, 63, 64, 65, 100, 128, 300}[round % 10];
    const Program program = random_stepped_program(random, width, round % 7 == 0 ? 1 : 0);
    const prove::steps::Solution solution = solve(program, Goal::verdict, Effort::quick, Budget());
    unknown += solution.verdict == Verdict::unknown ? 1 : 0;
    if (solution.verdict == Verdict::no) {
      expect_true_collision(program, {.verdict = Verdict::no, .witness = solution.collision});
    } else if (solution.verdict == Verdict::yes && width == 17) {
      ASSERT_TRUE(is_permutation(values_of(program, {{"p0", random()}}))) << dump(program);
    }
  }
  fmt::print("unknown without a search: {} of {}\n", unknown, rounds);
  EXPECT_LE(unknown, rounds / 3);
}

TEST(Steps, ProvePublishedMixersWithoutASearch) {
  for (const NamedMixer& mixer : published_mixers()) {
    const prove::steps::Solution solution =
        solve(stepped(mixer.text, mixer.width), Goal::verdict, Effort::quick, Budget());
    EXPECT_EQ(solution.verdict, Verdict::yes) << mixer.name << ": " << solution.description;
  }
}

TEST(Steps, NameTheStepThatLosesInformation) {
  const Program program =
      stepped("x ^= x >> 16; x *= 0x7feb352d; x ^= x >> 15; x *= 6; x ^= x >> 9", 32);
  const Finding finding = prove::permutation_by_steps(program, Budget());
  expect_true_collision(program, finding);
  EXPECT_THAT(finding.explanation.back(), testing::StartsWith("step 4 of 5 is a multiplication"));
}

TEST(Steps, RefuteWithAParameterThatFails) {
  for (const char* text : {"x ^= x >> 30; x *= k; x ^= x >> 27", "x *= 5; x ^= x >> (k & 7)",
                           "x ^= x >> 9; x += k; x += x >> 5"}) {
    const Program program = stepped(text, 64);
    expect_true_collision(program, prove::permutation_by_steps(program, Budget()));
  }
}

TEST(Steps, SearchOneHardStepAndPullBackThroughIt) {
  const std::string chi = "x *= 5; x ^= ~rotl(x, 1) & rotl(x, 2); x ^= x >> 7;";
  EXPECT_TRUE(prove::permutation_by_steps(stepped(chi, 21), Budget()).proved());
  for (const Program& program : {stepped(chi, 22), stepped(chi + "x *= 2", 21)}) {
    expect_true_collision(program, prove::permutation_by_steps(program, Budget()));
  }
}

TEST(Steps, ReachTheWidestWords) {
  const std::string mixer =
      "x ^= x >> 30000; x *= 0x9e3779b9; x ^= (x >> 1) & (x >> 2); x = rotl(x, 5);";
  EXPECT_TRUE(prove::permutation_by_steps(stepped(mixer, max_width), Budget()).proved());
  const Program broken = stepped("x *= 3; x ^= x >> 77; x ^= rotl(x, 17)", max_width);
  expect_true_collision(broken, prove::permutation_by_steps(broken, Budget()));
}

TEST(Steps, FollowALongKeySchedule) {
  const char* text = "for (i = 0; i < 2000; i++) { k = k * k + i; x *= k | 1; x ^= x >> 29; } x";
  EXPECT_TRUE(prove::permutation_by_steps(stepped(text, 64), Budget()).proved());
}

TEST(Steps, FindTheTrueSign) {
  Random random(3);
  int tried = 0;
  int known = 0;
  for (int round = 0; round < effort(1500); ++round) {
    const Program program = random_stepped_program(random, 1 + random() % 9, 0);
    const Values values = values_of(program);
    if (!is_permutation(values)) continue;
    const std::optional<bool> odd = solve(program, Goal::sign, Effort::quick, Budget()).odd;
    ++tried;
    known += odd ? 1 : 0;
    ASSERT_TRUE(!odd || *odd == (lengths_of_cycles(values).size() % 2 == 1)) << dump(program);
  }
  EXPECT_GT(known, tried * 9 / 10);
}

TEST(CycleByStructure, AgreesWithBruteForce) {
  Random random(4);
  int tried = 0;
  int unknown = 0;
  for (int round = 0; round < effort(1000); ++round) {
    const Program program = random_stepped_program(random, 1 + random() % 12, 0);
    const Values values = values_of(program);
    if (!is_permutation(values)) continue;
    const Finding finding = prove::cycle_by_structure(program, Budget());
    const std::vector<std::uint64_t> lengths = lengths_of_cycles(values);
    ++tried;
    unknown += finding.verdict == Verdict::unknown ? 1 : 0;
    ASSERT_NE(finding.verdict, lengths.size() == 1 ? Verdict::no : Verdict::yes) << dump(program);
    if (finding.longest_cycle) {
      ASSERT_EQ(*finding.longest_cycle, *std::max_element(lengths.begin(), lengths.end()));
    }
  }
  fmt::print("unknown: {} of {}\n", unknown, tried);
  EXPECT_LT(unknown, tried / 10);
}

TEST(CycleByStructure, FindsTheLongestCycleOfAnyAffinePermutation) {
  Random random(5);
  for (int round = 0; round < effort(1000); ++round) {
    const Width width = 1 + random() % 9;
    prove::AffineMap map{BitMatrix::identity(width), random_word(random, width)};
    for (Width n = random() % (width * width); n > 0; --n) {
      map.matrix.flip(random() % width, random() % width);
    }
    if (map.matrix.rank() < width) continue;
    Values values(std::size_t{1} << width);
    for (std::uint64_t x = 0; x < values.size(); ++x) values[x] = low64(map(x));
    const std::vector<std::uint64_t> lengths = lengths_of_cycles(values);
    ASSERT_EQ(prove::steps::longest_affine_cycle(map, Budget()),
              *std::max_element(lengths.begin(), lengths.end()));
  }
}

TEST(CycleByStructure, KnowsThePeriodsOfLinearGenerators) {
  const auto longest = [](const char* text, Width width) {
    return prove::cycle_by_structure(stepped(text, width), Budget()).longest_cycle.value_or(0);
  };
  EXPECT_EQ(longest("x ^= x << 13; x ^= x >> 7; x ^= x << 17", 64), mask(64));
  EXPECT_EQ(longest("(x << 1) ^ (x >> 127) * 0x87", 128), mask(128));
  EXPECT_EQ(longest("(x >> 1) ^ (-(x & 1) & 0xa001)", 16), 32767);
  EXPECT_EQ(longest("~rotl(x, 1)", 99), 198);
}

TEST(CycleByStructure, DecidesCountersInOtherCoordinates) {
  const auto verdict = [](const char* text) {
    return prove::cycle_by_structure(stepped(text, 64), Budget()).verdict;
  };
  EXPECT_EQ(verdict("reverse_bits(reverse_bits(x) + 1)"), Verdict::yes);
  EXPECT_EQ(verdict("x ^= x >> 32; x += x * x | 5; x ^= x >> 32"), Verdict::yes);
  EXPECT_EQ(verdict("bswap(bswap(x) * 3 + 1)"), Verdict::no);
}

TEST(CycleByStructure, RefutesForSomeKey) {
  const Finding finding = prove::cycle_by_structure(stepped("x += k; x ^= x >> 7", 64), Budget());
  ASSERT_TRUE(finding.refuted() && finding.witness);
  EXPECT_EQ(finding.witness->parameters, (Assignment{{"k", 0}}));
}

}  // namespace
}  // namespace tfun::test
