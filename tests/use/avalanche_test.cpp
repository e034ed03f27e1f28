#include <gtest/gtest.h>

#include <cmath>

#include "support/brute_force.h"
#include "support/random_program.h"
#include "tfun/analyze.h"

namespace tfun::test {
namespace {

Function avalanche_pattern(std::string_view pattern, Width width) {
  return Function::parse(pattern, {.notation = Notation::pattern, .width = width});
}

// The values are those that Chris Wellons's hash-prospector publishes.
TEST(Avalanche, ExactBiasMatchesPublishedValues) {
  const std::vector<std::pair<std::string, double>> published{
      {"xorr:8,mul:88b5,xorr:7,mul:db2d,xorr:9", 0.0085905051336723701},
      {"xorr:7,mul:2993,xorr:5,mul:e877,xorr:9,mul:0235,xorr:10", 0.0045976709018820602},
      {"addl:7,xorr:8,addl:3,xorr:2,addl:4,xorr:8", 0.023840118344741465}};
  for (const auto& [pattern, bias] : published) {
    const Bias found = avalanche(avalanche_pattern(pattern, 16), {.exact = true}).bias;
    EXPECT_NEAR(found.value, bias, bias * 1e-13) << pattern;
    EXPECT_EQ(found.evidence, Evidence::computed);
  }
}

TEST(Avalanche, ExactMatrixEqualsBruteForce) {
  Random random(1);
  for (int round = 0; round < effort(26); ++round) {
    const Width width = 1 + round % 13;
    const Program program = random_program(random, {.width = width});
    const Values values = values_of(program);
    const Avalanche found = avalanche(Function(program, ""));
    const Width j = random() % width;
    for (Width k = 0; k < width; ++k) {
      double flips = 0;
      for (std::size_t x = 0; x < values.size(); ++x)
        flips += (values[x] ^ values[x ^ 1U << j]) >> k & 1;
      ASSERT_EQ(found.matrix[j][k], flips / values.size()) << dump(program);
    }
  }
}

TEST(Avalanche, SampledIntervalsHoldTheExactBias) {
  Random random(2);
  int held = 0;
  int told_from_zero = 0;
  const int rounds = effort(40);
  for (int round = 0; round < rounds; ++round) {
    std::string pattern = "xorr:9";
    for (int i = 0; i < 2 + round % 2; ++i) {
      pattern += ",mul:" + Integer(random() % (1 << 18) | 1).get_str(16) + ",xorr:9";
    }
    const Function f = avalanche_pattern(pattern, 18);
    const double exact = avalanche(f).bias.value;
    const Bias sampled = avalanche(f, {.samples = 1 << 14}).bias;
    ASSERT_EQ(sampled.evidence, Evidence::sampled);
    held += sampled.low <= exact && exact <= sampled.high ? 1 : 0;
    told_from_zero += sampled.low > 0 ? 1 : 0;
  }
  EXPECT_GE(held, rounds * 85 / 100);
  EXPECT_GE(told_from_zero, rounds / 2);
}

TEST(Avalanche, SamplingNoiseIsNotTakenForBias) {
  const Avalanche found =
      avalanche(avalanche_pattern(
                    "xorr:17,mul:ed5ad4bb,xorr:11,mul:ac4c1b51,xorr:15,mul:31848bab,xorr:14", 32),
                {.samples = 1 << 16});
  EXPECT_DOUBLE_EQ(found.noise_floor, 1000.0 / 256);
  EXPECT_EQ(found.bias.low, 0);
  EXPECT_LT(found.bias.high, found.noise_floor / 2);
}

TEST(Avalanche, DoesNotDependOnThreads) {
  for (const Width width : {22, 40, 70}) {
    const Function f = Function::parse("(x ^ x >> 9) * 0x2545f5", {.width = width});
    const auto matrix = [&](unsigned threads) {
      return avalanche(f, {.exact = width == 22,
                           .samples = width == 22 ? 0U : 100U,
                           .limits = {.threads = threads}})
          .matrix;
    };
    const auto alone = matrix(1);
    EXPECT_EQ(alone, matrix(3));
    // The lowest bit that changes in x ^ x >> 9 is the lowest that changes in the product.
    EXPECT_EQ(alone[width - 1][width - 10], 1);
    EXPECT_EQ(alone[width - 1][width - 11], 0);
  }
}

TEST(Avalanche, RefusesWhatIsOutOfReach) {
  const Function f = Function::parse("x * x");
  EXPECT_THROW(avalanche(f, {.width = 64, .exact = true}), OutOfBudget);
  EXPECT_THROW(avalanche(f, {.width = 48, .exact = true, .limits = {.timeout = 5}}), OutOfBudget);
  EXPECT_THROW(avalanche(f, {.width = 65536}), OutOfBudget);
  EXPECT_THROW(avalanche(f, {.exact = true, .samples = 1}), InputError);
  EXPECT_THROW(avalanche(Function::parse("x * C")), InputError);
}

}  // namespace
}  // namespace tfun::test
