#include "core/factor.h"

#include <gtest/gtest.h>

#include "support/random_program.h"

namespace tfun {
namespace {

void expect_factors_of(const Integer& n, const Factors& factors) {
  EXPECT_EQ(product(factors), n);
  for (const auto& entry : factors) EXPECT_TRUE(is_prime(entry.first)) << entry.first;
}

TEST(Factor, PrimalityAgreesWithASieve) {
  std::vector<bool> composite(5000);
  for (std::size_t n = 2; n < composite.size(); ++n) {
    EXPECT_EQ(is_prime(n), !composite[n]) << n;
    for (std::size_t k = 2 * n; k < composite.size(); k += n) composite[k] = true;
  }
  EXPECT_FALSE(is_prime(1));
  EXPECT_FALSE(is_prime(-7));
}

TEST(Factor, SplitsRandomWordsAndPowers) {
  test::Random random(1);
  for (int i = 0; i < test::effort(200); ++i) {
    const Integer n = test::random_word(random, 56) + 1;
    expect_factors_of(n, factor(n, Budget()));
  }
  const Factors square{{1031, 3}, {mask(61), 2}};
  EXPECT_EQ(factor(product(square), Budget()), square);
}

TEST(Factor, SplitsMersenneNumbers) {
  for (Width n = 1; n <= 128; ++n) expect_factors_of(mask(n), factor_mersenne(n, Budget()));
  for (const Width n : {160, 192, 256, 512, 1024}) {
    expect_factors_of(mask(n), factor_mersenne(n, Budget()));
  }
}

TEST(Factor, GivesUpInTime) {
  EXPECT_THROW(factor(mask(127) * mask(107), Budget({.timeout = 0.01})), OutOfBudget);
}

TEST(Factor, FindsTheLeastPeriod) {
  const Factors multiple{{2, 9}, {3, 2}, {7, 1}};
  for (const int period : {1, 2, 12, 63, 512, 32256}) {
    EXPECT_EQ(least_period(multiple, [&](const Integer& n) { return n % period == 0; }), period);
  }
}

}  // namespace
}  // namespace tfun
