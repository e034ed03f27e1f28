#include "prove/affine.h"

#include <gtest/gtest.h>

#include "prove/bit_forms.h"
#include "support/brute_force.h"
#include "support/mixers.h"
#include "tfun/function.h"

namespace tfun::test {
namespace {

TEST(BitForms, LeaveOnlyAFunctionOfTheHiddenBits) {
  Random random(1);
  for (int round = 0; round < effort(1500); ++round) {
    const Width width = 1 + random() % 7;
    const Program program =
        round % 2 == 0
            ? random_program(random, {.width = width, .size = 5, .parameters = round % 3})
            : random_stepped_program(random, width, round % 3);
    const prove::BitForms forms = prove::output_forms(program, Budget()).value();
    const Values values = values_of(program, {{"p0", random()}, {"p1", random()}});
    Values rest(values.size());
    for (std::uint64_t x = 0; x < values.size(); ++x) {
      rest[x] = values[x] ^ low64(forms.linear * Integer(x) ^ forms.constant);
      ASSERT_EQ(rest[x] & ~low64(forms.opaque), 0U) << dump(program);
      for (Width j = 0; j < width; ++j) {
        ASSERT_EQ((rest[x] ^ rest[x & forms.hidden.words(j)[0]]) >> j & 1, 0U) << dump(program);
      }
    }
  }
}

TEST(AffineMap, SeesThroughTheUsualSpellings) {
  for (const char* text :
       {"(x >> 1) ^ (-(x & 1) & 0xedb88320)", "(x >> 1) ^ (x & 1) * 0xedb88320",
        "x & 1 ? (x >> 1) ^ 0xedb88320 : x >> 1", "(x << 1) ^ (x >= 0x80000000 ? 0x4c11db7 : 0)",
        "(x << 9) + (x >> 25)", "(x & 0xff) << 8 | x >> 24", "~bswap(x) ^ reverse_bits(x)",
        "x >> 1 | (popcount(x & 0x80200003) & 1) << 31",
        "((x & 0x7f7f7f7f) << 1) ^ ((x >> 7) & 0x01010101) * 0x1b",
        "int f(int x) { return (x << 1) ^ (x >> 31); }"}) {
    const Function f = Function::parse(text, {.width = 32});
    const std::optional<prove::AffineMap> map = prove::affine_map(f.program(), Budget());
    ASSERT_TRUE(map) << text;
    for (const Integer x : {0U, 1U, 0x80000000U, 0xdeadbeefU}) EXPECT_EQ((*map)(x), f(x)) << text;
  }
}

TEST(AffineMap, IsNotFooledByOneOddInput) {
  const Function f = Function::parse("x ^ (x >> 3) ^ (x == 0x123456789abc)", {.width = 64});
  EXPECT_FALSE(prove::affine_map(f.program(), Budget()));
}

}  // namespace
}  // namespace tfun::test
