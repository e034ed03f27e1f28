#include <gtest/gtest.h>

#include <bit>

#include "common.h"
#include "core/evaluator.h"
#include "kernel/target.h"

namespace tfun::test {
namespace {

/// Straight from the definitions.
std::vector<Integer> by_definition(Basis basis, const std::vector<Integer>& values, Width width) {
  std::vector<Integer> result;
  std::vector<Integer> differences = values;
  for (std::size_t m = 0; m < values.size(); ++m) {
    Integer value = 0;
    if (basis == Basis::vdp) {
      value = m < 2 ? values[m] : Integer(values[m] - values[m - std::bit_floor(m)]);
    } else if (basis == Basis::anf) {
      for (std::size_t x = 0; x <= m; ++x) {
        if ((x & m) == x) value ^= values[x];
      }
    } else {
      value = differences[0];
      for (std::size_t x = 0; x + m + 1 < values.size(); ++x) {
        differences[x] = differences[x + 1] - differences[x];
      }
    }
    result.push_back(low_bits(value, width));
  }
  return result;
}

TEST(Transform, MatchesTheDefinitionsOnEveryTarget) {
  Random random(1);
  for (Width width = 1; width <= 10; ++width) {
    const Words values = random_words(random, width);
    for (const Basis basis : every_basis) {
      const auto expected = by_definition(basis, {values.begin(), values.end()}, width);
      for (const kernel::Target target : kernel::supported_targets()) {
        const kernel::ScopedTarget scope(target);
        Words words = values;
        to_coefficients(words, {.basis = basis});
        ASSERT_EQ(std::vector<Integer>(words.begin(), words.end()), expected)
            << name(basis) << " at " << width << " bits, " << name(target);
        to_values(words, {.basis = basis});
        ASSERT_EQ(words, values);
      }
    }
  }
}

TEST(Transform, LargeArraysMatchTheSumsThatDefineTheirCoefficients) {
  Random random(2);
  for (const Width width : {17, 23}) {
    const Words values = random_words(random, width);
    Words anf = values;
    Words vdp = values;
    to_coefficients(anf, {.basis = Basis::anf});
    to_coefficients(vdp, {.basis = Basis::vdp});
    for (int round = 0; round < 200; ++round) {
      const std::uint32_t m = (random() & mask64(width)) | 2;
      std::uint32_t sum = values[0];
      for (std::uint32_t x = m; x != 0; x = (x - 1) & m) sum ^= values[x];
      ASSERT_EQ(anf[m], sum) << m;
      ASSERT_EQ(vdp[m], (values[m] - values[m - std::bit_floor(m)]) & mask64(width)) << m;
    }
    to_values(anf, {.basis = Basis::anf});
    to_values(vdp, {.basis = Basis::vdp});
    EXPECT_TRUE(anf == values && vdp == values);
  }
}

TEST(Transform, RefusesAnArrayThatIsNoFunction) {
  Words words(6);
  EXPECT_THROW(to_coefficients(words), InputError);
  EXPECT_THROW(to_values({}), InputError);
}

TEST(Series, FirstTermsAndSingleTermsAtAnyWidth) {
  Random random(3);
  for (int round = 0; round < effort(40); ++round) {
    const Width width = std::array<Width, 8>{1, 3, 12, 32, 33, 64, 65, 200}[round % 8];
    const Program program = random_program(random, {.width = width});
    const Function f(program, "f");
    const std::uint64_t terms = 1 + random() % 80;
    Evaluator plain(program);
    std::vector<Integer> values;
    for (std::uint64_t x = 0; x < terms; ++x) values.push_back(plain(x));
    for (const Basis basis : every_basis) {
      const std::vector<Integer> expected = by_definition(basis, values, width);
      ASSERT_EQ(series(f, {.basis = basis, .terms = terms}).coefficients, expected)
          << dump(program);
      ASSERT_EQ(coefficient(f, terms - 1, {.basis = basis}), expected.back()) << dump(program);
    }
  }
}

TEST(Series, OneCoefficientFarOut) {
  // (h + 3)^2 - 3^2, with h = 2^100.
  const Integer h = power_of_two(100);
  EXPECT_EQ(coefficient(Function::parse("x*x"), h + 3, {.width = 256}), h * h + 6 * h);
  EXPECT_THROW(coefficient(Function::parse("x*x"), h, {.basis = Basis::mahler, .width = 256}),
               OutOfBudget);
  EXPECT_THROW(coefficient(Function::parse("x*x"), -1), InputError);
}

TEST(Series, EachGivesBackItsFunction) {
  Random random(4);
  for (int round = 0; round < effort(60); ++round) {
    const Width width = 1 + round % 12;
    const Operators operators = round % 5 == 0 ? Operators::all : Operators::t_function;
    const Program program = random_program(random, {.width = width, .operators = operators});
    const Values values = values_of(program);
    for (const Basis basis : every_basis) {
      const Series all = series(Function(program, "f"), {.basis = basis, .terms = values.size()});
      const Table table = Table::from_coefficients(all.coefficients, {.basis = basis});
      ASSERT_EQ(widened(table_values(table)), values) << name(basis) << dump(program);
    }
  }
}

TEST(Series, APolynomialComesBackFromItsFewMahlerTerms) {
  const Function f = Function::parse("7*x*x*x*x*x + 6*x*x + 3*x + 1", {.width = 128});
  const Series terms = series(f, {.basis = Basis::mahler, .terms = 6});
  const Table table =
      Table::from_coefficients(terms.coefficients, {.width = 128, .basis = Basis::mahler});
  Random random(5);
  for (int round = 0; round < 50; ++round) {
    const Integer x = random_word(random, 128);
    ASSERT_EQ(table(x), f(x)) << x;
  }
}

}  // namespace
}  // namespace tfun::test
