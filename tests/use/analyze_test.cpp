#include "tfun/analyze.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "core/evaluator.h"
#include "support/brute_force.h"
#include "support/random_program.h"
#include "use/analyze/complexity.h"
#include "use/analyze/parts.h"

namespace tfun::test {
namespace {

Analysis analysis_of(std::string_view text, Width width, const Integer& seed = 1) {
  return analyze(Function::parse(text, {.width = width}),
                 {.seed = seed, .samples = 1, .limits = {.timeout = 20}});
}

/// The cycle that x runs into.
Values cycle_reached(const Values& f, std::uint64_t x) {
  for (std::size_t i = 0; i < f.size(); ++i) x = f[x];
  Values cycle{x};
  while (f[cycle.back()] != x) cycle.push_back(f[cycle.back()]);
  return cycle;
}

/// Berlekamp and Massey's algorithm as the textbooks have it.
Width textbook_complexity(const std::vector<int>& s) {
  std::vector<int> c(s.size() + 1);
  c[0] = 1;
  std::vector<int> b = c;
  std::size_t length = 0;
  for (std::size_t n = 0, gap = 1; n < s.size(); ++n, ++gap) {
    int discrepancy = 0;
    for (std::size_t i = 0; i <= length; ++i) discrepancy ^= c[i] & s[n - i];
    if (discrepancy == 0) continue;
    const std::vector<int> before = c;
    for (std::size_t i = gap; i < c.size(); ++i) c[i] ^= b[i - gap];
    if (2 * length > n) continue;
    length = n + 1 - length;
    b = before;
    gap = 0;
  }
  return length;
}

void expect_cycles(const Analysis& found, const Values& f) {
  std::map<Integer, Integer> counts;
  Integer transient = f.size();
  for (std::uint64_t x = 0; x < f.size(); ++x) {
    const Values cycle = cycle_reached(f, x);
    if (*std::min_element(cycle.begin(), cycle.end()) != x) continue;
    ++counts[cycle.size()];
    transient -= cycle.size();
  }
  std::map<Integer, Integer> listed;
  for (const auto& some : found.cycles.value.value().lengths) listed[some.length] = some.count;
  EXPECT_EQ(listed, counts);
  EXPECT_EQ(found.cycles.value->transient, transient);
  EXPECT_EQ(found.fixed_points.value.value().count, counts[1]);
  EXPECT_EQ(found.fixed_points.value->examples.empty(), counts[1] == 0);
  for (const Integer& x : found.fixed_points.value->examples) EXPECT_EQ(f.at(x.get_ui()), x);
}

void expect_bit_sequences(const Analysis& found, const Values& f) {
  const Values cycle = cycle_reached(f, found.seed.get_ui());
  EXPECT_EQ(found.period.value, Integer(cycle.size()));
  for (Width j = 0; j < found.bits.size(); ++j) {
    std::vector<int> terms;
    Integer digits = 0;
    for (std::size_t i = 0; i < 2 * cycle.size(); ++i) {
      terms.push_back(static_cast<int>(cycle[i % cycle.size()] >> j & 1));
      digits += Integer(terms.back()) << i;
    }
    std::size_t period = 1;
    while (!std::equal(terms.begin() + period, terms.end(), terms.begin())) ++period;
    Rational fraction(digits, mask(terms.size()));
    fraction.canonicalize();
    EXPECT_EQ(found.bits[j].period.value, Integer(period)) << j;
    EXPECT_EQ(found.bits[j].linear_complexity.value, Integer(textbook_complexity(terms))) << j;
    EXPECT_NEAR(found.bits[j].two_adic_complexity.value.value(),
                std::log2(fraction.get_den().get_d()), 1e-9);
  }
}

/// By the definition, with every step h and not only powers of two.
bool is_differentiable_from(const Values& f, Width width, Width precision, Width from) {
  for (Width n = from; n + precision <= width; ++n) {
    for (std::uint64_t x = 0; x < f.size(); ++x) {
      const std::uint64_t low = x & mask64(from);
      const std::uint64_t derivative = (f[low + (1U << from)] - f[low]) >> from;
      for (std::uint64_t h = 1U << n; h < 4U << n; h += 1U << n) {
        if (((f[(x + h) % f.size()] - f[x] - h * derivative) & mask64(n + precision)) != 0) {
          return false;
        }
      }
    }
  }
  return true;
}

TEST(Analyze, CyclesAndSequencesEqualBruteForce) {
  Random random(1);
  std::map<std::string, int> methods;
  for (int round = 0; round < effort(240); ++round) {
    const Width width = 1 + random() % 6;
    const Program program =
        random_program(random, {width, static_cast<Operators>(round % 4), 1 + round % 7});
    SCOPED_TRACE(dump(program));
    const Analysis found = analyze(Function(program, ""), {.seed = random_word(random, width)});
    expect_cycles(found, values_of(program));
    expect_bit_sequences(found, values_of(program));
    ++methods[found.cycles.how];
  }
  for (const char* method : {"single cycle", "affine", "affine over GF(2)", "enumeration"}) {
    EXPECT_GT(methods[method], 3) << method;
  }
}

TEST(Analyze, EveryAffineMapOfFourBitsEqualsBruteForce) {
  for (int a = 0; a < 16; ++a) {
    for (const int c : {0, 1, 2, 4, 7, 8}) {
      const Function f = Function::parse(fmt::format("{}*x + {}", a, c), {.width = 4});
      SCOPED_TRACE(f.read_as());
      expect_cycles(analyze(f), values_of(f.program()));
    }
  }
}

TEST(Analyze, FixedPointsWithoutCyclesEqualBruteForce) {
  Random random(2);
  for (int round = 0; round < effort(60); ++round) {
    const Program program =
        random_program(random, {8, round % 2 == 0 ? Operators::t_function : Operators::all});
    const Function f(program, "");
    const Values values = values_of(program);
    std::vector<Integer> fixed;
    for (std::uint64_t x = 0; x < values.size(); ++x) {
      if (values[x] == x) fixed.emplace_back(x);
    }
    const FixedPoints found = analysis::fixed_points({f, check(f), {}}, Budget()).value.value();
    EXPECT_EQ(found.count, fixed.size()) << dump(program);
    fixed.resize(std::min(fixed.size(), analysis::most_listed_fixed_points));
    EXPECT_EQ(found.examples, fixed) << dump(program);
  }
}

TEST(Analyze, DifferentiabilityEqualsItsDefinition) {
  constexpr Width width = 9;
  Random random(3);
  std::map<std::string, int> methods;
  for (int round = 0; round < effort(300); ++round) {
    const Program program = random_program(
        random, {width, round % 2 == 0 ? Operators::t_function : Operators::descent});
    const Values values = values_of(program);
    const analysis::Subject subject{Function(program, ""), {.t_function = {Verdict::yes}}, {}};
    for (const Width precision : {1, 2}) {
      std::optional<Width> least;
      for (Width from = width - precision - 1;
           from >= 1 && is_differentiable_from(values, width, precision, from); --from) {
        least = from;
      }
      const auto found = analysis::differentiability(subject, precision, Budget());
      ASSERT_EQ(found.value.value().from_bit, least) << precision << "\n" << dump(program);
      ++methods[found.how];
    }
  }
  for (const char* method : {"rules of calculus", "counterexample", "every input"}) {
    EXPECT_GT(methods[method], 3) << method;
  }
}

TEST(Analyze, ComplexitiesOfFiniteSequencesEqualBruteForce) {
  constexpr Width count = 9;
  for (long terms = 0; terms < 1 << count; ++terms) {
    std::vector<int> bits;
    for (Width i = 0; i < count; ++i) bits.push_back(static_cast<int>(terms >> i & 1));
    EXPECT_EQ(analysis::linear_complexity(terms, count), textbook_complexity(bits)) << terms;
    long least = 1 << count;
    for (long q = 1; q < 1 << count; ++q) {
      const long p = q * terms % (1 << count);
      least = std::min(least, std::max(q, std::min(p, (1 << count) - p)));
    }
    EXPECT_NEAR(analysis::two_adic_complexity(terms, count), std::log2(least), 1e-9) << terms;
  }
}

TEST(Analyze, Randu) {
  const Analysis found = analysis_of("65539 * x", 31);
  EXPECT_EQ(found.period.value, power_of_two(29));
  EXPECT_EQ(found.cycles.value.value().lengths.front().count, 2);
  EXPECT_EQ(found.bits[2].period.value, Integer(1));
  EXPECT_EQ(found.bits[30].period.value, power_of_two(29));
  EXPECT_EQ(found.bits[30].linear_complexity.value, Integer(power_of_two(28) + 1));
  EXPECT_EQ(found.bits[30].linear_complexity.evidence, Evidence::proved);
  EXPECT_EQ(found.bits[30].two_adic_complexity.evidence, Evidence::sampled);
}

TEST(Analyze, Xorshift) {
  const Analysis found = analysis_of("x ^= x << 13; x ^= x >> 17; x ^= x << 5", 32);
  EXPECT_EQ(found.cycles.value.value().count, 2);
  EXPECT_EQ(found.period.value, mask(32));
  for (const BitSequence& bit : found.bits) {
    EXPECT_EQ(bit.period.value, mask(32));
    EXPECT_EQ(bit.linear_complexity.value, Integer(32));
    EXPECT_EQ(bit.linear_complexity.evidence, Evidence::proved);
  }
}

TEST(Analyze, TheRelationThatIsFoundHoldsOnTheOrbit) {
  const Function f = Function::parse("x + (x*x | 5)", {.width = 64});
  const Analysis found = analyze(f, {.seed = 77, .samples = 1});
  EXPECT_EQ(found.differentiable_mod_4.evidence, Evidence::proved);
  const AdjacentBitRelation relation = found.relation.value.value();
  ASSERT_TRUE(relation.found);
  EXPECT_LE(relation.sequence.size(), 8U);

  // Also for a bit above those from which it was found.
  const Width beyond = relation.last_bit + 2;
  Evaluator next(f.program());
  Values x{77};
  while (x.size() < (1U << (beyond - 1)) + 100) x.push_back(next.word(x.back()));
  for (const Width j : {relation.first_bit, relation.last_bit, beyond}) {
    const auto y = [&](std::size_t i) {
      return ((x[i + (1U << (j - 1))] ^ x[i]) >> j ^ x[i] >> (j - 1)) & 1;
    };
    for (std::size_t i = 0; i < 100; ++i) {
      ASSERT_EQ(y(i) != y(0), relation.sequence[i % relation.sequence.size()] == '1') << j;
    }
  }
}

TEST(Analyze, NoRelationIsFoundWhereThereIsNone) {
  const Analysis found = analysis_of("x + 1 + 4*(x*x*x & x*x)", 32);
  EXPECT_EQ(found.differentiable_mod_4.evidence, Evidence::proved);
  const Analysis rough = analysis_of("(x + 1) ^ 4*(x*x*x & x*x)", 32);
  EXPECT_FALSE(rough.differentiable_mod_4.value.value().from_bit);
  EXPECT_FALSE(analysis_of("x + 1 + 2*(((x+1)*(x+1)*(x+1) & (x+1)*(x+1)) - (x*x*x & x*x))", 18)
                   .relation.value.value()
                   .found);
}

TEST(Analyze, WhatIsOutOfReachIsLeftOutWithItsReason) {
  const Analysis found = analyze(Function::parse("(x ^ x >> 31) * 0x9e3779b97f4a7c15 + 1"),
                                 {.limits = {.timeout = 0.5}});
  EXPECT_FALSE(found.cycles.value);
  EXPECT_FALSE(found.period.value);
  EXPECT_NE(found.period.how, "");
  ASSERT_EQ(found.bits.size(), 64U);
  EXPECT_FALSE(found.bits[0].period.value);
  EXPECT_EQ(found.bits[0].linear_complexity.evidence, Evidence::sampled);
}

TEST(Analyze, TheWidestWord) {
  const Analysis found = analyze(Function::parse("3*x", {.width = max_width}));
  const Cycles cycles = found.cycles.value.value();
  EXPECT_EQ(cycles.lengths.front().length, power_of_two(max_width - 2));
  EXPECT_EQ(cycles.count, 2 * max_width - 1);
  EXPECT_EQ(found.bits.size(), analysis::most_analysed_bits);
  EXPECT_FALSE(found.avalanche.value);
}

}  // namespace
}  // namespace tfun::test
