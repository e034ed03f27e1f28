#include <gmock/gmock.h>

#include <bit>

#include "common.h"
#include "tfun/random.h"

namespace tfun::test {
namespace {

using ::testing::HasSubstr;

constexpr std::array series_methods{Method::vdp, Method::mahler, Method::anf};

void expect_levels(const Finding& finding, const Values& values, bool (*property)(const Values&)) {
  ASSERT_EQ(finding.verdict, verdict_of(property(values))) << finding.reason;
  if (finding.refuted()) {
    EXPECT_EQ(finding.holds_up_to, holds_up_to(values, property));
  }
}

void expect_brute_force(const Function& f, const Values& values, Method method) {
  const Report report = check(f, {.method = method});
  ASSERT_EQ(report.t_function.verdict, verdict_of(is_t_function(values)));
  if (report.t_function.refuted()) {
    const Witness& witness = report.t_function.witness.value();
    const std::uint64_t x = low64(witness.x.at(0));
    const std::uint64_t y = low64(witness.y.at(0));
    EXPECT_EQ((x ^ y) & mask64(witness.bits), 0U);
    EXPECT_NE((values[x] ^ values[y]) & mask64(witness.bits), 0U);
    EXPECT_EQ(report.permutation.verdict,
              method == Method::automatic ? verdict_of(is_permutation(values)) : Verdict::unknown);
    return;
  }
  expect_levels(report.permutation, values, is_permutation);
  expect_levels(report.single_cycle, values, is_single_cycle);
  if (report.permutation.refuted()) {
    const Witness& witness = report.permutation.witness.value();
    EXPECT_NE(witness.x, witness.y);
    EXPECT_EQ(values.at(low64(witness.x.at(0))), values.at(low64(witness.y.at(0))));
  }
}

/// Bit j of f(x) is a bit of `code`, chosen by the low j + 1 bits of x.
Words three_bit_t_function(unsigned code) {
  Words values(8);
  for (unsigned x = 0; x < 8; ++x) {
    values[x] =
        ((code >> (x & 1)) & 1) | ((code >> (2 + (x & 3))) & 1) << 1 | ((code >> (6 + x)) & 1) << 2;
  }
  return values;
}

TEST(Criteria, CountTheFunctionsOfThreeBits) {
  for (const Basis basis : every_basis) {
    int bijective = 0;
    int transitive = 0;
    for (unsigned code = 0; code < 1U << 14; ++code) {
      Words words = three_bit_t_function(code);
      const Values values = widened(words);
      const Criteria criteria = to_coefficients(words, {.basis = basis});
      ASSERT_TRUE(criteria.t_function.proved());
      expect_levels(criteria.permutation, values, is_permutation);
      expect_levels(criteria.single_cycle, values, is_single_cycle);
      bijective += criteria.permutation.proved() ? 1 : 0;
      transitive += criteria.single_cycle.proved() ? 1 : 0;
    }
    EXPECT_EQ(bijective, 128) << name(basis);
    EXPECT_EQ(transitive, 16) << name(basis);
  }
}

TEST(Criteria, AgreeWithBruteForceAndTheDescentOnPrograms) {
  Random random(11);
  int decided_by_descent = 0;
  const int rounds = effort(300);
  for (int round = 0; round < rounds; ++round) {
    const Operators operators = round % 5 == 0   ? Operators::all
                                : round % 5 == 1 ? Operators::t_function
                                                 : Operators::descent;
    const Program program = random_program(random, {Width(1 + round % 12), operators});
    SCOPED_TRACE(dump(program));
    const Function f(program, "f");
    const Values values = values_of(program);
    for (const Method method : series_methods) expect_brute_force(f, values, method);
    if (operators != Operators::descent) continue;
    const Finding descent = check(f, {.method = Method::descent}).single_cycle;
    if (descent.verdict == Verdict::unknown) continue;
    ++decided_by_descent;
    expect_levels(descent, values, is_single_cycle);
  }
  EXPECT_GT(decided_by_descent, rounds / 2);
}

/// Single cycles with one coefficient changed in one bit fail at every level and in every way.
TEST(Criteria, AgreeWithBruteForceOnTables) {
  Random random(12);
  for (int round = 0; round < effort(240); ++round) {
    const Width width = 1 + round % 12;
    Words words = table_values(random_table({.width = width, .seed = random()}));
    to_coefficients(words);
    const std::size_t m = (random() & mask64(width)) >> (random() % width);
    words[m] ^= (2 * std::bit_floor(m | 1) << (random() % 2)) >> (random() % 3);
    to_values(words);
    const Function f = Table::from_values(words).function();
    expect_brute_force(f, widened(words), Method::automatic);
    for (const Method method : series_methods) expect_brute_force(f, widened(words), method);
  }
}

TEST(Criteria, AgreeWithBruteForceOnSparseTables) {
  Random random(13);
  int cycles = 0;
  for (int round = 0; round < effort(600); ++round) {
    const Width width = 1 + round % 7;
    const Basis basis = every_basis[round % 3];
    Terms terms;
    const Series model =
        series(random_table({.width = width, .seed = random()}).function(), {.basis = basis});
    const std::size_t kept = random() % (model.coefficients.size() + 1);
    for (std::size_t m = 0; m < kept; ++m) terms[m] = model.coefficients[m];
    if (round % 2 == 0) terms[random() & mask64(width)] = Integer(1) << (random() % width);
    const Table table = Table::from_terms(terms, {.width = width, .basis = basis});

    Words words(model.coefficients.size());
    for (std::size_t x = 0; x < words.size(); ++x) words[x] = x;
    to_coefficients(words, {.basis = basis});
    for (const auto& [m, value] : terms) words[low64(m)] = low64(value);
    to_values(words, {.basis = basis});
    ASSERT_EQ(table_values(table), words) << name(basis);
    for (std::size_t x = 0; x < words.size(); ++x) ASSERT_EQ(table(x), words[x]);
    expect_brute_force(table.function(), widened(words), Method::automatic);
    cycles += is_single_cycle(widened(words)) ? 1 : 0;
  }
  EXPECT_GT(cycles, 20);
}

TEST(Criteria, ASeriesThatIsCutShortIsJudgedWithItsZeros) {
  const std::vector<Integer> terms{1, 5, 8};
  const auto report = [&](Basis basis) {
    return check(Table::from_coefficients(terms, {.width = 64, .basis = basis}).function());
  };
  EXPECT_TRUE(report(Basis::mahler).single_cycle.proved());
  EXPECT_EQ(report(Basis::vdp).permutation.holds_up_to, 0U);
  EXPECT_EQ(report(Basis::anf).permutation.holds_up_to, 1U);
}

TEST(Criteria, ClaimNoMoreThanTheyExamined) {
  for (const Method method : series_methods) {
    for (const Width width : {all_widths, Width{64}, Width{300}}) {
      const Report late = check(Function::parse("(x + 1) ^ (x << 41)"), {width, method});
      EXPECT_EQ(late.single_cycle.verdict, Verdict::unknown);
      EXPECT_EQ(late.single_cycle.holds_up_to, 16U);
      EXPECT_THAT(late.single_cycle.reason, HasSubstr("coefficients"));
      const Report early = check(Function::parse("x + (x*x | 1)"), {width, method});
      EXPECT_TRUE(early.single_cycle.refuted());
      EXPECT_EQ(early.single_cycle.holds_up_to, 2U);
    }
    // Its low bits look like those of x*x, and it is no T-function.
    const Report hidden = check(Function::parse("x*x + (x >> 40)"), {64, method});
    EXPECT_EQ(hidden.t_function.verdict, Verdict::unknown);
    EXPECT_EQ(hidden.permutation.verdict, Verdict::unknown);
    EXPECT_FALSE(hidden.permutation.holds_up_to);
  }
}

TEST(Criteria, ACollisionHoldsAtTheFullWidth) {
  const Function f = Function::parse("x + (x*x | 4)", {.width = 200});
  const Witness witness = check(f, {.method = Method::anf}).permutation.witness.value();
  EXPECT_NE(witness.x, witness.y);
  EXPECT_EQ(f(witness.x[0]), f(witness.y[0]));
}

TEST(Criteria, KeepToTheLimits) {
  const Function f = Function::parse("x + (x*x | 5)", {.width = 32});
  const Finding small =
      check(f, {.method = Method::anf, .limits = {.memory = 1 << 20}}).permutation;
  EXPECT_EQ(small.verdict, Verdict::unknown);
  EXPECT_THAT(small.reason, HasSubstr("--memory"));
  const Finding hasty = check(f, {.method = Method::vdp, .limits = {.timeout = 1e-4}}).permutation;
  EXPECT_EQ(hasty.verdict, Verdict::unknown);
  EXPECT_THROW(series(f, {.terms = std::uint64_t{1} << 40}), InputError);
}

TEST(Criteria, NameTheConditionThatFails) {
  const Series result = series(Function::parse("x + (x*x | 1)"), {.width = 6});
  std::vector<std::string> failures;
  for (const Condition& line : result.criteria.single_cycle.conditions) {
    if (line.verdict == Verdict::no) failures.push_back(line.statement + ": " + line.detail);
  }
  ASSERT_FALSE(failures.empty());
  EXPECT_EQ(failures[0], "b_2 + b_3 = 2 mod 4: it is 0 mod 4");
}

}  // namespace
}  // namespace tfun::test
