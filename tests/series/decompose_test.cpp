#include <gtest/gtest.h>

#include "common.h"
#include "tfun/random.h"

namespace tfun::test {
namespace {

TEST(Decompose, GivesATFunctionThatGivesTheFunctionBack) {
  for (int seed = 0; seed < effort(48); ++seed) {
    const Width width = 1 + seed / 2 % 12;
    const Property form = seed % 2 == 0 ? Property::permutation : Property::single_cycle;
    const Table f = random_table({form, width, std::uint64_t(seed)});
    const Decomposition found = decompose(f.function(), {.form = form});
    const Table& g = found.g.value();
    ASSERT_TRUE(is_t_function(widened(table_values(g))));
    for (std::uint64_t x = 0; (x >> width) == 0; ++x) {
      const Integer half = form == Property::permutation ? g(x) : Integer(g(x + 1) - g(x));
      ASSERT_EQ(low_bits(found.d + x + 2 * half, width), f(x)) << seed;
    }
  }
}

TEST(Decompose, FindsAKnownGAtALargeWidth) {
  const Function f = Function::parse("1 + x + 2*((x+1)*(x+1)*(x+1) - x*x*x)", {.width = 100});
  for (const Basis basis : every_basis) {
    const Decomposition found = decompose(f, {.basis = basis, .terms = 40});
    EXPECT_EQ(found.form, Property::single_cycle);
    EXPECT_FALSE(found.g);
    EXPECT_EQ(found.coefficients,
              series(Function::parse("x*x*x"), {basis, found.g_width, 40}).coefficients);
  }
}

TEST(Decompose, SaysWhenThereIsNoSuchForm) {
  const auto at_8 = [](std::string_view text) { return Function::parse(text, {.width = 8}); };
  EXPECT_EQ(decompose(at_8("3*x + 1")).form, Property::permutation);
  EXPECT_THROW(decompose(at_8("3*x + 1"), {.form = Property::single_cycle}), NoAnswer);
  EXPECT_THROW(decompose(at_8("x*x")), NoAnswer);
  EXPECT_THROW(decompose(at_8("x ^ (x >> 1)")), NoAnswer);
}

}  // namespace
}  // namespace tfun::test
