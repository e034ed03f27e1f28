#include "tfun/random.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "common.h"

namespace tfun::test {
namespace {

constexpr std::array both_properties{Property::permutation, Property::single_cycle};

bool has_property(const Values& values, Property property) {
  return is_t_function(values) &&
         (property == Property::permutation ? is_permutation(values) : is_single_cycle(values));
}

TEST(Random, DenseTablesAreUniformAtThreeBits) {
  for (const Property property : both_properties) {
    const std::size_t functions = property == Property::permutation ? 128 : 16;
    constexpr double expected = 100;
    std::map<Words, int> counts;
    for (std::uint64_t seed = 0; seed < functions * 100; ++seed) {
      ++counts[table_values(random_table({property, 3, seed}))];
    }
    ASSERT_EQ(counts.size(), functions);
    double chi_squared = 0;
    for (const auto& [words, count] : counts) {
      EXPECT_TRUE(has_property(widened(words), property));
      chi_squared += (count - expected) * (count - expected) / expected;
    }
    // The 99.9th percentiles, with 127 and 15 degrees of freedom.
    EXPECT_LT(chi_squared, functions == 128 ? 182 : 37.7);
  }
}

TEST(Random, EachKindHasItsProperty) {
  for (int round = 0; round < effort(60); ++round) {
    for (const Property property : both_properties) {
      const RandomOptions options{property, 1 + round % 12, std::uint64_t(round)};
      const Function formula =
          Function::parse(random_formula(1 + round % 40, options), {.width = options.width});
      EXPECT_TRUE(has_property(widened(table_values(random_table(options))), property));
      EXPECT_TRUE(has_property(widened(table_values(random_sparse_table(2 + round % 50, options))),
                               property));
      EXPECT_TRUE(has_property(values_of(formula.program()), property)) << formula.read_as();
    }
  }
}

TEST(Random, WideOnesAreProvedByCheck) {
  for (int round = 0; round < effort(40); ++round) {
    const Property property = both_properties[round % 2];
    const RandomOptions options{property, round % 3 == 0 ? 300 : 64, std::uint64_t(round)};
    const Table table = random_sparse_table(100, options);
    EXPECT_EQ(table.terms().size(), 100U);
    EXPECT_TRUE(check(table.function())[property].proved());

    const std::uint64_t operations = 1 + round % 40 * 3;
    const std::string text = random_formula(operations, options);
    // An operator has a space on each side.
    EXPECT_EQ(std::count(text.begin(), text.end(), ' '), 2 * operations) << text;
    const Function f = Function::parse(text, {.width = all_widths});
    EXPECT_TRUE(check(f, {.only = property})[property].proved()) << text;
  }
}

TEST(Random, ASeedAlwaysGivesTheSameFunction) {
  EXPECT_EQ(table_values(random_table({.width = 4, .seed = 1})),
            (Words{9, 6, 3, 0, 13, 2, 15, 4, 1, 14, 11, 8, 5, 10, 7, 12}));
  EXPECT_EQ(random_sparse_table(3, {.width = 16, .seed = 1}).terms(),
            (Terms{{0, 0x6f69}, {1, 0x69ba}, {2, 0xce72}}));
  EXPECT_EQ(random_formula(7, {.width = 8, .seed = 1}),
            "((x + 0x69) * 0x8d) + ((((x & 0x65) * x) | 0x99) << 2)");
}

TEST(Random, RefusesWhatCannotBeMade) {
  EXPECT_THROW(random_table({.width = 64}), InputError);
  EXPECT_THROW(random_table({.width = 30, .limits = {.memory = 1 << 20}}), InputError);
  EXPECT_THROW(random_table({.property = Property::t_function}), InputError);
  EXPECT_THROW(random_sparse_table(1), InputError);
  EXPECT_THROW(random_sparse_table(std::uint64_t{1} << 50), InputError);
  EXPECT_THROW(random_formula(0), InputError);
}

}  // namespace
}  // namespace tfun::test
