#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>

#include "core/evaluator.h"
#include "core/simplify.h"
#include "kernel/kernel.h"
#include "kernel/target.h"
#include "prove/descent.h"
#include "support/brute_force.h"
#include "support/random_program.h"

namespace tfun::prove::sweep_test {
namespace {

using testing::HasSubstr;

Budget unlimited(unsigned threads = 2) { return Budget({.timeout = 0, .threads = threads}); }

/// The plain evaluator is too slow for wide tables. The kernel is tested against it elsewhere.
test::Values table_of(const Program& program) {
  if (program.width <= 12) return test::values_of(program);
  test::Values values(std::size_t{1} << program.width);
  kernel::Kernel(program).range(0, values);
  return values;
}

Program from_table(test::Values values, Width width) {
  Builder b(width);
  const auto table = std::make_shared<const ArrayLookup>(std::move(values), width);
  return b.finish(b.lookup(table, b.input("x")));
}

NodeId klimov_shamir(Builder& b) {
  const NodeId x = b.input("x");
  return b.add(x, b.bit_or(b.mul(x, x), b.number(5)));
}

/// 2^bit where x's low `bits` are `at`, and else 0.
NodeId spike(Builder& b, std::uint64_t at, Width bits, Width bit) {
  return b.shl(b.binary(Op::equal, b.input("x"), b.constant(Integer(at)), bits), bit);
}

void expect_no_flip(const Program& program, const Levels& levels) {
  Evaluator f(program);
  ASSERT_LT(levels.x, power_of_two(levels.proved));
  EXPECT_EQ(bit_at(f(levels.x), levels.proved),
            bit_at(f(levels.x + power_of_two(levels.proved)), levels.proved));
}

void expect_collision(const Program& program, const Finding& finding) {
  ASSERT_TRUE(finding.refuted() && finding.witness) << finding.reason << test::dump(program);
  Evaluator f(program);
  EXPECT_NE(finding.witness->x, finding.witness->y);
  EXPECT_EQ(f(finding.witness->x.at(0)), f(finding.witness->y.at(0)));
}

void expect_levels(const Program& program, Width from) {
  const test::Values values = table_of(program);
  const Width bijective = test::holds_up_to(values, test::is_permutation);
  const Width transitive = test::holds_up_to(values, test::is_single_cycle);
  const Levels flips = bijective_by_sweep(program, std::min(from, bijective), unlimited());
  ASSERT_EQ(flips.proved, bijective) << test::dump(program);
  ASSERT_EQ(flips.refuted, bijective < program.width);
  if (flips.refuted) return expect_no_flip(program, flips);
  const Levels cycle = transitive_by_sweep(program, std::min(from, transitive), unlimited());
  const Descent both = both_by_sweep(program, from, 0, unlimited());
  for (const Levels& levels : {cycle, both.transitive}) {
    ASSERT_EQ(levels.proved, transitive) << test::dump(program);
    ASSERT_EQ(levels.refuted, transitive < program.width);
  }
  EXPECT_EQ(both.bijective.proved, program.width);
}

void expect_cycles(const Program& program) {
  const test::Values values = table_of(program);
  std::vector<std::uint32_t> period(values.size());
  for (std::uint64_t start = 0; start < values.size(); ++start) {
    if (period[start] != 0) continue;
    std::uint32_t length = 1;
    for (std::uint64_t x = values[start]; x != start; x = values[x]) ++length;
    for (std::uint64_t x = start; period[x] == 0; x = values[x]) period[x] = length;
  }
  const Finding finding = cycle_by_walk(program, unlimited());
  ASSERT_EQ(finding.verdict, period[0] == values.size() ? Verdict::yes : Verdict::no)
      << test::dump(program);
  if (finding.proved()) return;
  ASSERT_TRUE(finding.witness);
  EXPECT_EQ(finding.witness->period, period[low64(finding.witness->x.at(0))]);
  if (finding.longest_cycle || program.width <= 16) {
    EXPECT_EQ(finding.longest_cycle, Integer(*std::max_element(period.begin(), period.end())));
  }
}

TEST(Sweep, LevelsAgreeWithBruteForce) {
  test::Random random(1);
  for (int round = 0; round < test::effort(400) && !HasFailure(); ++round) {
    // Some are wide enough for the fused loop.
    const Width width = round % 10 == 0 ? 15 + round / 10 % 4 : 1 + random() % 12;
    const Program program =
        simplify(test::random_program(random, {width, test::Operators::t_function}));
    expect_levels(program, random() % (width + 1));
  }
}

TEST(Sweep, OneWrongValueAtAnyLevelIsFoundOnEveryTarget) {
  constexpr Width width = 22;
  test::Random random(2);
  for (const kernel::Target target : kernel::supported_targets()) {
    const kernel::ScopedTarget scope(target);
    for (Width level = 12; level < width; ++level) {
      SCOPED_TRACE(name(target) + " at level " + std::to_string(level));
      const std::uint64_t at = low64(test::random_word(random, level));
      Builder b(width);
      const Program even = b.finish(b.bit_xor(klimov_shamir(b), spike(b, at, level, level)));
      const Descent found = both_by_sweep(even, 0, 0, unlimited());
      EXPECT_EQ(found.bijective.proved, width);
      EXPECT_TRUE(found.transitive.refuted);
      EXPECT_EQ(found.transitive.proved, level);

      // The top level fails at its first input, and must not hide a later failure below it.
      NodeId value = b.bit_xor(klimov_shamir(b), spike(b, at, level + 1, level));
      if (level + 1 < width) value = b.bit_xor(value, spike(b, 0, width, width - 1));
      const Levels flips = bijective_by_sweep(b.finish(value), 0, unlimited());
      EXPECT_TRUE(flips.refuted);
      EXPECT_EQ(flips.proved, level);
      EXPECT_EQ(flips.x, at);
    }
  }
}

TEST(Sweep, LevelsPastThirtyTwoBitsUseWideLanes) {
  Builder b(40);
  // Bit 32 of x is cancelled where its low bits are 77.
  const Program program = b.finish(b.bit_xor(klimov_shamir(b), spike(b, 77, 33, 32)));
  const Levels flips = bijective_by_sweep(program, 32, unlimited());
  EXPECT_TRUE(flips.refuted);
  EXPECT_EQ(flips.proved, 32);
  EXPECT_EQ(flips.x, 77);
}

TEST(Sweep, AWideFunctionIsSweptAsFarAsTimeAllowsAndTheRestIsPriced) {
  for (const Width width : {64, 4096}) {
    Builder b(width);
    const Levels cycle =
        transitive_by_sweep(b.finish(klimov_shamir(b)), 0, Budget({.timeout = 0.2}));
    EXPECT_FALSE(cycle.refuted);
    EXPECT_THAT(cycle.proved, testing::AllOf(testing::Gt(4), testing::Lt(48)));
    EXPECT_THAT(cycle.reason, HasSubstr(width == 64 ? "it would take about" : "forever"));
  }
}

TEST(Sweep, AnyFunctionAgreesWithBruteForce) {
  test::Random random(3);
  for (int round = 0; round < test::effort(600) && !HasFailure(); ++round) {
    const auto operators =
        std::array{test::Operators::all, test::Operators::mixer, test::Operators::t_function}.at(
            round % 3);
    const Program program =
        simplify(test::random_program(random, {static_cast<Width>(1 + random() % 12), operators}));
    const test::Values values = test::values_of(program);

    const Finding compatible = t_function_by_sweep(program, unlimited());
    ASSERT_EQ(compatible.verdict, test::is_t_function(values) ? Verdict::yes : Verdict::no)
        << test::dump(program);
    if (const std::optional<Witness>& witness = compatible.witness) {
      const std::uint64_t x = low64(witness->x.at(0));
      const std::uint64_t y = low64(witness->y.at(0));
      EXPECT_EQ((x ^ y) & mask64(witness->bits), 0);
      EXPECT_NE((values.at(x) ^ values.at(y)) & mask64(witness->bits), 0);
    }

    const Finding permutation = permutation_by_sweep(program, unlimited());
    if (test::is_permutation(values)) {
      ASSERT_TRUE(permutation.proved()) << test::dump(program);
      expect_cycles(program);
    } else {
      expect_collision(program, permutation);
    }
  }
}

TEST(Sweep, ADependenceAtOneInputIsFound) {
  Builder b(23);
  const Program program = b.finish(b.bit_xor(klimov_shamir(b), spike(b, 0x654321, 23, 21)));
  const Finding finding = t_function_by_sweep(program, unlimited());
  ASSERT_TRUE(finding.witness);
  EXPECT_EQ(finding.witness->y.at(0), 0x654321);
  EXPECT_TRUE(t_function_by_sweep(b.finish(klimov_shamir(b)), unlimited()).proved());
}

TEST(Sweep, TheBitmapFindsALoneCollisionWhateverItsPartitionsAndSlices) {
  constexpr Width width = 24;
  Builder b(width);
  const auto mixed = [&](NodeId x) {
    const NodeId product = b.mul(x, b.number(0x2b352d));
    return b.bit_xor(product, b.shr(product, 11, width));
  };
  const NodeId x = b.input("x");
  // The second keeps its values in order, so that all of a round's fall into one partition.
  const Program scattered = b.finish(mixed(b.bit_xor(x, spike(b, 0xfedcba, width, 23))));
  const Program ordered = b.finish(b.bit_xor(x, spike(b, 0xffffff, width, 23)));
  for (const kernel::Target target : kernel::supported_targets()) {
    if (target.generate != kernel::Generate::never) continue;
    const kernel::ScopedTarget scope(target);
    const Finding sliced =
        permutation_by_sweep(scattered, Budget({.timeout = 0, .threads = 2, .memory = 5'600'000}));
    expect_collision(scattered, sliced);
  }
  expect_collision(scattered, permutation_by_sweep(scattered, unlimited(3)));
  expect_collision(ordered, permutation_by_sweep(ordered, unlimited(1)));
  EXPECT_TRUE(permutation_by_sweep(b.finish(mixed(x)), unlimited()).proved());
  EXPECT_THAT(permutation_by_sweep(ordered, Budget({.memory = 1000})).reason,
              HasSubstr("--memory"));
}

TEST(Sweep, WhatCannotEndIsNotStartedButACommonFaultIsStillFound) {
  Builder b(40);
  const NodeId x = b.input("x");
  const Program permutation = b.finish(b.add(b.rotl(x, 7, 40), b.number(12345)));
  const Budget budget({.timeout = 2, .threads = 1});
  EXPECT_THAT(permutation_by_sweep(permutation, budget).reason, HasSubstr("would take about"));
  EXPECT_THAT(cycle_by_walk(b.finish(klimov_shamir(b)), budget).reason,
              HasSubstr("would take about"));
  EXPECT_THAT(cycle_by_walk(b.finish(klimov_shamir(b)), Budget({.memory = 1000})).reason,
              HasSubstr("--memory"));
  const Program lossy = b.finish(b.truncate(b.shr(b.mul(x, x), 9, 40), 30));
  expect_collision(lossy, permutation_by_sweep(lossy, budget));
  EXPECT_TRUE(t_function_by_sweep(permutation, budget).refuted());
  const Finding involution = cycle_by_walk(b.finish(b.bit_xor(x, b.number(9))), budget);
  ASSERT_TRUE(involution.witness);
  EXPECT_EQ(involution.witness->period, 2);
}

TEST(Walk, LegsBetweenStationsAgreeWithBruteForce) {
  test::Random random(4);
  for (int round = 0; round < test::effort(24) && !HasFailure(); ++round) {
    const Program program =
        simplify(test::random_program(random, {17U + round % 3, test::Operators::mixer}));
    if (test::is_permutation(table_of(program))) expect_cycles(program);
  }
  Builder b(20);
  expect_cycles(b.finish(klimov_shamir(b)));
  const auto reversed = [&](NodeId x) { return b.unary(Op::bit_reverse, x, 20); };
  expect_cycles(b.finish(reversed(b.add(reversed(b.input("x")), b.number(1)))));
}

TEST(Walk, ACycleThatPassesNoStationIsMissedByTheCount) {
  constexpr Width width = 17;
  test::Random random(5);
  test::Values order(std::size_t{1} << width);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), random);
  test::Values next(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) next[order[i]] = order[(i + 1) % order.size()];
  EXPECT_TRUE(cycle_by_walk(from_table(next, width), unlimited()).proved());
  // 1 becomes a fixed point, and the long cycle steps over it.
  std::swap(*std::find(next.begin(), next.end(), 1), next[1]);
  const Finding finding = cycle_by_walk(from_table(next, width), unlimited());
  EXPECT_TRUE(finding.refuted());
  EXPECT_EQ(finding.longest_cycle, Integer(next.size() - 1));
}

}  // namespace
}  // namespace tfun::prove::sweep_test
