#include "core/modular.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "core/factor.h"
#include "support/random_program.h"
#include "tfun/check.h"
#include "tfun/padic.h"
#include "tfun/series.h"

namespace tfun::modular {
namespace {

using Residues = std::vector<std::uint64_t>;

/// The sum of coefficients[i] * C(x, i) if `binomial`, else of coefficients[i] * x^i.
struct TestPolynomial {
  std::vector<long> coefficients;
  bool binomial = false;

  [[nodiscard]] Function read(const Integer& prime, const Integer& modulus, Width width) const {
    Builder b(width);
    b.header().prime = prime;
    b.header().modulus = modulus;
    const NodeId x = b.input("x");
    NodeId sum = b.number(0);
    NodeId term = b.number(1);
    for (long i = 0; i < std::ssize(coefficients); ++i) {
      sum = b.add(sum, b.mul(b.number(coefficients[i]), term));
      term = binomial ? b.binary(Op::ratio, b.mul(term, b.sub(x, b.number(i))), b.number(i + 1))
                      : b.mul(term, x);
    }
    return {b.finish(sum), ""};
  }

  /// In exact integers, without the evaluator that is under test.
  [[nodiscard]] Residues values(std::uint64_t modulus) const {
    Residues result;
    for (std::uint64_t x = 0; x < modulus; ++x) {
      Integer sum;
      Integer term = 1;
      for (long i = 0; i < std::ssize(coefficients); ++i) {
        sum += coefficients[i] * term;
        term = binomial ? Integer(term * (static_cast<long>(x) - i) / (i + 1)) : Integer(term * x);
      }
      result.push_back(reduced(sum, modulus).get_ui());
    }
    return result;
  }
};

/// Leans to those that are x + c mod `radical`, since few others are single cycles.
TestPolynomial random_polynomial(test::Random& random, long radical) {
  TestPolynomial f{std::vector<long>(2 + random() % 8), random() % 3 == 0};
  for (long& c : f.coefficients) {
    c = static_cast<long>(random() % 41) - 20;
    if (random() % 8 != 0) c *= radical;
    if (f.binomial && random() % 2 == 0) c *= radical;
  }
  f.coefficients[0] += 1;
  f.coefficients[1] += 1;
  return f;
}

bool respects_divisors(const Residues& f) {
  for (std::uint64_t d = 2; d < f.size(); ++d) {
    for (std::uint64_t x = d; f.size() % d == 0 && x < f.size(); ++x) {
      if (f[x] % d != f[x - d] % d) return false;
    }
  }
  return true;
}

bool permutes(const Residues& f) { return std::set(f.begin(), f.end()).size() == f.size(); }

std::uint64_t cycle_through(const Residues& f, std::uint64_t x) {
  std::uint64_t steps = 1;
  for (std::uint64_t y = f[x]; y != x; y = f[y]) ++steps;
  return steps;
}

bool cycles(const Residues& f) { return permutes(f) && cycle_through(f, 0) == f.size(); }

Verdict verdict_of(bool holds) { return holds ? Verdict::yes : Verdict::no; }

void expect_verdicts(const Report& report, const Residues& f) {
  EXPECT_EQ(report.t_function.verdict, verdict_of(respects_divisors(f)));
  EXPECT_EQ(report.permutation.verdict, verdict_of(permutes(f)));
  EXPECT_EQ(report.single_cycle.verdict, verdict_of(cycles(f)));
}

TEST(Modular, FirstLevelsDecideEveryPowerOfAPrime) {
  test::Random random(1);
  std::map<std::pair<Width, Verdict>, int> met;
  for (int i = 0; i < test::effort(240) && !HasFailure(); ++i) {
    static const std::vector<std::pair<long, Width>> sizes{{2, 8}, {3, 6}, {5, 4}, {7, 3}};
    const auto [prime, digits] = sizes[i % sizes.size()];
    const TestPolynomial f = random_polynomial(random, prime);
    SCOPED_TRACE(
        fmt::format("{} {} {}", prime, f.binomial, testing::PrintToString(f.coefficients)));
    const Residues values = f.values(power(prime, digits).get_ui());
    const Report report = check(f.read(prime, 0, digits));
    expect_verdicts(report, values);
    if (const auto& witness = report.permutation.witness) {
      EXPECT_EQ(values.at(witness->x[0].get_ui()), values.at(witness->y[0].get_ui()));
    }
    if (!report.t_function.proved()) continue;
    const Report all = check(f.read(prime, 0, all_widths));
    expect_verdicts(all, values);
    for (const auto& [finding, property] :
         {std::pair(&all.permutation, &permutes), std::pair(&all.single_cycle, &cycles)}) {
      if (!finding->refuted()) continue;
      const Width level = finding->holds_up_to.value();
      EXPECT_TRUE(property(f.values(power(prime, level).get_ui())));
      EXPECT_FALSE(property(f.values(power(prime, level + 1).get_ui())));
    }
    ++met[{std::min<Width>(all.single_cycle.holds_up_to.value_or(0), 2), all.single_cycle.verdict}];
  }
  // Single cycles, and failures at the first, the second and a later level.
  EXPECT_EQ(met.size(), 4);
}

TEST(Modular, AnyModulusAgreesWithEnumeration) {
  test::Random random(2);
  for (int i = 0; i < test::effort(300) && !HasFailure(); ++i) {
    const std::uint64_t modulus = (1 + random() % 18) * (2 + random() % 18);
    long radical = 1;
    for (const auto& entry : factor(modulus, Budget())) radical *= entry.first.get_si();
    TestPolynomial f = random_polynomial(random, radical);
    if (i % 3 == 0) f.coefficients = {f.coefficients[0] + i % 4, f.coefficients[1] + i % 5 / 2};
    SCOPED_TRACE(
        fmt::format("{} {} {}", modulus, f.binomial, testing::PrintToString(f.coefficients)));
    const Function function = f.read(0, modulus, all_widths);
    const Residues values = f.values(modulus);
    EXPECT_EQ(function(modulus - 1), values.back());
    const Report report = check(function);
    expect_verdicts(report, values);
    if (const auto& witness = report.permutation.witness) {
      EXPECT_EQ(values.at(witness->x[0].get_ui()), values.at(witness->y[0].get_ui()));
    }
    if (report.single_cycle.longest_cycle) {
      std::uint64_t longest = 0;
      for (const std::uint64_t x : values) longest = std::max(longest, cycle_through(values, x));
      EXPECT_EQ(*report.single_cycle.longest_cycle, longest);
    }
  }
}

Residues values_of(const Function& f) {
  Evaluator evaluator(f.written(), modulus_of(f.written()));
  Residues values;
  while (values.size() < evaluator.modulus()) values.push_back(evaluator(values.size()).get_ui());
  return values;
}

TEST(Modular, TheoremsForLargePrimesAgreeWithEnumeration) {
  for (const char* text : {"x^3 + 1", "x^5 + 2", "3x^1007 + 7", "x^2 + 5x", "x + 3 + 1009x^2",
                           "5x + 1", "1009x^2 + 4", "x^3 + x + 1", "x^1009 + 1"}) {
    SCOPED_TRACE(text);
    const Function f =
        Function::parse(text, {.notation = Notation::math, .width = 1, .prime = 1009});
    expect_verdicts(check(f), values_of(f));
  }
}

TEST(Modular, RatiosAndPowersAgreeWithEnumeration) {
  for (const char* text : {"x + 1/(1 + 3x)", "x + 4^x", "2x + (1 + 3x)^(x*x)", "x + 2^x",
                           "1 + x + 3/(x^2 + 1)", "x + (1 + 3x)^(1/2)", "x + 1 + (x^3 - x)^2/3"}) {
    SCOPED_TRACE(text);
    const Function f = Function::parse(text, {.notation = Notation::math, .width = 5, .prime = 3});
    expect_verdicts(check(f), values_of(f));
  }
}

TEST(Modular, Evaluates) {
  const auto value = [](std::string_view text, const Integer& modulus, const Integer& x) {
    return Function::parse(text, {.notation = Notation::math, .modulus = modulus})(x);
  };
  EXPECT_EQ(value("x / 3", 10, 1), 7);
  EXPECT_EQ(value("x * (x - 1) / 2", 10, 7), 1);
  EXPECT_EQ(value("2^(x*x)", 1000, 4), 536);
  EXPECT_EQ(value("1 / x", 10, 3), 7);
  EXPECT_THROW(value("2^(x*x mod 10)", 10, 4), InputError);
  EXPECT_THROW(value("1 / x", 10, 5), InputError);
  EXPECT_THROW(value("x / 2", 10, 5), InputError);
}

TEST(Modular, DecidesLargeModuliByTheorems) {
  const auto report = [](std::string_view text, const Integer& modulus) {
    return check(Function::parse(text, {.notation = Notation::math, .modulus = modulus}),
                 {.limits = {.timeout = 0.2}});
  };
  const Report minstd = report("16807x", mask(31));
  EXPECT_TRUE(minstd.permutation.proved());
  EXPECT_TRUE(minstd.single_cycle.refuted());
  EXPECT_EQ(minstd.single_cycle.longest_cycle, mask(31) - 1);
  EXPECT_TRUE(report("x^5", mask(127)).permutation.proved());
  EXPECT_TRUE(report("x^3", mask(127)).permutation.refuted());
  EXPECT_TRUE(report("x + 1 + (2^61 - 1) * x^2", power(mask(61), 3)).single_cycle.proved());
  EXPECT_TRUE(report("x^2", mask(127) * mask(107)).permutation.refuted());
  EXPECT_TRUE(report("x + 1", mask(127) * mask(107)).single_cycle.proved());
  EXPECT_EQ(report("x^5 + x + 1", mask(127)).permutation.verdict, Verdict::unknown);
}

TEST(Modular, LiftsACollisionToManyDigits) {
  const Function f = Function::parse("x*x*x + x", {.width = 500, .prime = 5});
  const Witness witness = check(f).permutation.witness.value();
  EXPECT_NE(witness.x, witness.y);
  EXPECT_EQ(f(witness.x), f(witness.y));
}

TEST(Padic, BothSeriesSumToTheFunctionAndJudgeItsCompatibility) {
  test::Random random(3);
  for (int i = 0; i < test::effort(30) && !HasFailure(); ++i) {
    TestPolynomial polynomial = random_polynomial(random, 1 + 2 * (i % 2));
    polynomial.binomial = true;
    const Function f = polynomial.read(3, 0, 3);
    const Residues values = polynomial.values(27);
    const Series vdp = series(f, {.basis = Basis::vdp});
    const Series mahler = series(f, {.basis = Basis::mahler});
    polynomial.coefficients.resize(27);
    for (std::uint64_t x = 0; x < 27; ++x) {
      Integer sum = vdp.coefficients[x % 3];
      if (x % 9 >= 3) sum += vdp.coefficients[x % 9];
      if (x >= 9) sum += vdp.coefficients[x];
      EXPECT_EQ(sum % 27, values[x]);
      EXPECT_EQ(mahler.coefficients[x], reduced(polynomial.coefficients[x], 27));
    }
    for (const Series* each : {&vdp, &mahler}) {
      EXPECT_EQ(each->criteria.t_function.verdict, verdict_of(respects_divisors(values)));
      EXPECT_EQ(coefficient(f, i % 8, {.basis = each->basis}), each->coefficients[i % 8]);
    }
  }
}

TEST(Padic, ValuationsDistancesAndDigits) {
  EXPECT_EQ(padic_distance(3, parse_rational("1/3")), Rational(1, 8));
  EXPECT_EQ(valuation(parse_rational("-5 / 3**4"), 3), -4);
  EXPECT_EQ(valuation(0), std::nullopt);
  EXPECT_EQ(padic_norm(Rational(2, 25), 5), 25);
  EXPECT_EQ(padic_digits(Rational(1, 3), 6), (std::vector<Integer>{1, 1, 0, 1, 0, 1}));
  EXPECT_EQ(padic_digits(Rational(-1, 5), 3, 5), (std::vector<Integer>{4, 4, 4}));
  EXPECT_THROW(valuation(1, 6), InputError);
  for (const char* text : {"1/0", "1 + 1/3", "1/3/5", "1/2*3", "/"}) {
    EXPECT_THROW(parse_rational(text), InputError) << text;
  }
}

}  // namespace
}  // namespace tfun::modular
