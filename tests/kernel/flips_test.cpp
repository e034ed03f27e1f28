#include "kernel/flips.h"

#include <gtest/gtest.h>

#include <bit>

#include "core/split_mix.h"
#include "kernel/target.h"

namespace tfun::kernel {
namespace {

template <class Word>
class FlipCounts : public testing::Test {
 protected:
  static constexpr std::size_t bits = Flips<Word>::word_bits;

  /// Random but for two bits: one always flips, which fills its counters, and one never does.
  static Word mixed(std::uint64_t x, Width width) {
    x &= mask64(width);
    return static_cast<Word>(SplitMix(x)() << 2 | (std::popcount(x) & 1));
  }

  static Flips<Word> counter(Width width) {
    return {width, [width](std::span<const Word> in, std::span<Word> out) {
              for (std::size_t i = 0; i < in.size(); ++i) out[i] = mixed(in[i], width);
            }};
  }

  static void count_plainly(std::uint64_t x, Width width, Width bit, std::uint64_t* row) {
    std::uint64_t changed = mixed(x, width) ^ mixed(x ^ std::uint64_t{1} << bit, width);
    for (; changed != 0; changed &= changed - 1) ++row[std::countr_zero(changed)];
  }
};

using FlipWords = testing::Types<std::uint16_t, std::uint32_t, std::uint64_t>;
TYPED_TEST_SUITE(FlipCounts, FlipWords);

TYPED_TEST(FlipCounts, OverEveryInputEqualPlainCounts) {
  for (const Width width : {1, 5, 10, 11, 12, 13}) {
    std::vector<std::uint64_t> plain(width * this->bits);
    for (std::uint64_t x = 0; x >> width == 0; ++x) {
      for (Width j = 0; j < width; ++j) this->count_plainly(x, width, j, &plain[j * this->bits]);
    }
    for (std::uint64_t& count : plain)
      count = count * Flips<TypeParam>::exact_pairs(width) >> width;
    for (const Target target : supported_targets()) {
      const ScopedTarget scope(target);
      Flips<TypeParam> flips = this->counter(width);
      flips.add_exact(0, Flips<TypeParam>::exact_parts(width));
      EXPECT_EQ(flips.rows(), plain) << name(target) << ", width " << width;
    }
  }
}

TYPED_TEST(FlipCounts, OverASampleEqualPlainCountsPastTheCountersCapacity) {
  constexpr Width width = TestFixture::bits;
  constexpr std::uint64_t repeats = 2 * FlipCounter::capacity + 3;
  typename Flips<TypeParam>::Block inputs;
  Flips<TypeParam>::draw(1, 2, inputs);
  std::vector<std::uint64_t> plain(width);
  for (const TypeParam x : inputs) this->count_plainly(x, width, width - 1, plain.data());
  for (std::uint64_t& count : plain) count *= repeats;
  for (const Target target : supported_targets()) {
    const ScopedTarget scope(target);
    Flips<TypeParam> flips = this->counter(width);
    flips.start(inputs);
    for (std::uint64_t i = 0; i < repeats; ++i) flips.add_flip(width - 1);
    const std::span<const std::uint64_t> row = flips.row(width - 1);
    EXPECT_EQ(std::vector(row.begin(), row.end()), plain) << name(target);
  }
}

}  // namespace
}  // namespace tfun::kernel
