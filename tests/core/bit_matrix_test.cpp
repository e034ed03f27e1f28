#include "core/bit_matrix.h"

#include <gtest/gtest.h>

#include <set>

#include "support/random_program.h"

namespace tfun::test {
namespace {

BitMatrix random_bit_matrix(Random& random, Width rows, Width columns) {
  BitMatrix matrix(rows, columns);
  const Width sparseness = 2 + random() % 3;
  for (Width i = 0; i < rows * columns; ++i) {
    if (random() % sparseness == 0) matrix.flip(i / columns, i % columns);
  }
  return matrix;
}

TEST(BitMatrix, AgreesWithEnumeration) {
  Random random(1);
  for (int round = 0; round < effort(300); ++round) {
    const BitMatrix matrix = random_bit_matrix(random, 1 + random() % 6, 1 + random() % 6);
    std::set<Integer> images;
    for (Integer x; x < power_of_two(matrix.columns()); ++x) images.insert(matrix * x);
    ASSERT_EQ(images.size(), 1U << matrix.rank());
    ASSERT_EQ(matrix.kernel().size(), matrix.columns() - matrix.rank());
    for (const Integer& x : matrix.kernel()) ASSERT_TRUE(x != 0 && matrix * x == 0);
    for (Integer y; y < power_of_two(matrix.rows()); ++y) {
      const std::optional<Integer> x = matrix.solve(y);
      ASSERT_EQ(x.has_value(), images.contains(y));
      ASSERT_TRUE(!x || matrix * *x == y);
    }
  }
}

TEST(BitMatrix, ProductsPowersAndInversesAcrossWords) {
  Random random(2);
  int invertible = 0;
  for (int round = 0; round < 40; ++round) {
    const Width size = std::array{63, 64, 65, 130}[round % 4];
    const BitMatrix a = random_bit_matrix(random, size, size);
    const BitMatrix b = random_bit_matrix(random, size, size);
    const Integer x = random_word(random, size);
    EXPECT_EQ((a * b) * x, a * (b * x));
    EXPECT_EQ((a + b) * x, Integer(a * x ^ b * x));
    EXPECT_EQ(a.power(5), a * a * a * a * a);
    EXPECT_EQ(a.column(size - 1), a * power_of_two(size - 1));
    const std::optional<BitMatrix> inverse = a.inverse();
    EXPECT_NE(inverse.has_value(), a.kernel_vector().has_value());
    if (!inverse) continue;
    ++invertible;
    EXPECT_EQ(a * *inverse, BitMatrix::identity(size));
  }
  EXPECT_GT(invertible, 4);
}

}  // namespace
}  // namespace tfun::test
