// Each loop goes over the columns of a line, a vector at a time, so the counts do not depend on the
// length of a vector.
#include <utility>

#include "kernel/flip_counter.h"
#include "kernel/simd.h"
#define HWY_TARGET_INCLUDE "kernel/flip_counter_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tfun::kernel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t line_words = line_bytes / sizeof(std::uint64_t);
constexpr std::size_t plane_count = 16;
constexpr hn::CappedTag<std::uint64_t, line_words> tag;
using Vector = hn::Vec<decltype(tag)>;

HWY_INLINE Vector load_line(const std::uint64_t* column, std::size_t line) {
  return hn::Load(tag, column + line * line_words);
}

HWY_INLINE void store_line(Vector value, std::uint64_t* column, std::size_t line) {
  hn::Store(value, tag, column + line * line_words);
}

/// The carry of before + p + q, from `half` = before ^ p and `sum` = half ^ q, so that neither p
/// nor q need be formed. If p differs from `before`, then q decides, and q is NOT sum.
HWY_INLINE Vector carry_of(Vector before, Vector half, Vector sum) {
#if HWY_TARGET == HWY_AVX3
  return Vector{_mm512_ternarylogic_epi64(before.raw, half.raw, sum.raw, 0x74)};
#else
  return hn::Or(hn::AndNot(sum, half), hn::AndNot(half, before));
#endif
}

/// Adds to `sums` the differences of 2^level pairs of lines, `step` lines apart, and returns the
/// carry of weight 2^level.
template <int level, std::size_t step>
HWY_INLINE Vector add_pairs(Vector* sums, const std::uint64_t* a, const std::uint64_t* b) {
  const Vector before = sums[level - 1];
  if constexpr (level == 1) {
    const Vector half = hn::Xor3(load_line(a, 0), before, load_line(b, 0));
    sums[0] = hn::Xor3(load_line(a, step), half, load_line(b, step));
    return carry_of(before, half, sums[0]);
  } else {
    constexpr std::size_t second = (step << (level - 1)) * line_words;
    const Vector p = add_pairs<level - 1, step>(sums, a, b);
    const Vector q = add_pairs<level - 1, step>(sums, a + second, b + second);
    sums[level - 1] = hn::Xor3(before, p, q);
    // Where p and q agree they are the carry, and elsewhere it is NOT sum.
#if HWY_TARGET == HWY_AVX3
    return Vector{_mm512_ternarylogic_epi64(p.raw, q.raw, sums[level - 1].raw, 0xd4)};
#else
    return carry_of(before, hn::Xor(before, p), sums[level - 1]);
#endif
  }
}

/// Adds a carry of weight 2^first to the planes first .. last - 1, and returns the carry out.
template <std::size_t first, std::size_t last>
HWY_INLINE Vector ripple(Vector* sums, Vector carry) {
#pragma GCC unroll 16
  for (std::size_t p = first; p < last; ++p) {
    const Vector next = hn::And(sums[p], carry);
    sums[p] = hn::Xor(sums[p], carry);
    carry = next;
  }
  return carry;
}

HWY_INLINE void load_planes(const std::uint64_t* column, Vector* sums) {
#pragma GCC unroll 16
  for (std::size_t p = 0; p < plane_count; ++p) sums[p] = load_line(column, p);
}

HWY_INLINE void store_planes(const Vector* sums, std::uint64_t* column) {
#pragma GCC unroll 16
  for (std::size_t p = 0; p < plane_count; ++p) store_line(sums[p], column, p);
}

/// A cube is 16 by 16 lines. Runs of 16 pairs lie along the side that `direction` is not in, `step`
/// lines apart; `across` is the stride of the other side, in which `bit` is the direction.
template <std::size_t step, std::size_t across>
HWY_INLINE void add_cube_column(std::uint64_t* planes, const std::uint64_t* cube, std::size_t bit) {
  Vector sums[plane_count];
  load_planes(planes, sums);
  Vector carries = hn::Zero(tag);
  for (std::size_t run = 0; run < 16; run = ((run | bit) + 1) & ~bit) {
    const std::uint64_t* a = cube + run * across * line_words;
    const Vector sixteens = add_pairs<4, step>(sums, a, a + bit * across * line_words);
    // Eight runs overflow three planes once at most.
    carries = hn::Or(carries, ripple<4, 7>(sums, sixteens));
  }
  ripple<7, plane_count>(sums, carries);
  store_planes(sums, planes);
}

/// Exchanges the bits that `distance` picks out in the vector's number and in the place in a byte.
template <int distance>
HWY_INLINE void transpose_step(Vector* vectors, std::uint64_t low_places) {
  const Vector low = hn::Set(tag, low_places);
#pragma GCC unroll 8
  for (int i = 0; i < 8; ++i) {
    if ((i & distance) != 0) continue;
    const Vector a = vectors[i];
    const Vector b = vectors[i + distance];
    const Vector moved = hn::And(hn::Xor(hn::ShiftRight<distance>(a), b), low);
    vectors[i] = hn::Xor(a, hn::ShiftLeft<distance>(moved));
    vectors[i + distance] = hn::Xor(b, moved);
  }
}

/// Eight planes are transposed into bytes, which are summed as 16-bit fields.
template <std::size_t word_bits>
void drain_eight(std::uint64_t* planes, unsigned weight, std::uint64_t* totals) {
  for (std::size_t column = 0; column < line_words; column += hn::Lanes(tag)) {
    Vector bytes[8];
#pragma GCC unroll 8
    for (std::size_t p = 0; p < 8; ++p) {
      bytes[p] = load_line(planes + column, p);
      store_line(hn::Zero(tag), planes + column, p);
    }
    transpose_step<1>(bytes, 0x5555555555555555);
    transpose_step<2>(bytes, 0x3333333333333333);
    transpose_step<4>(bytes, 0x0f0f0f0f0f0f0f0f);
#pragma GCC unroll 16
    for (std::size_t bit = 0; bit < 16; ++bit) {
      const Vector both = bit < 8 ? bytes[bit] : hn::ShiftRight<8>(bytes[bit - 8]);
      std::uint64_t fields =
          hn::GetLane(hn::SumOfLanes(tag, hn::And(both, hn::Set(tag, 0x00ff00ff00ff00ff))));
      if (word_bits <= 32) fields += fields >> 32;
      if (word_bits <= 16) fields += fields >> 16;
      for (std::size_t k = 0; k < word_bits; k += 16) {
        totals[k + bit] += ((fields >> k) & 0xffff) << weight;
      }
    }
  }
}

}  // namespace

void count_block(std::uint64_t* planes, const std::uint64_t* a, const std::uint64_t* b) {
  static_assert(block_lines == 1 << 5);
  for (std::size_t column = 0; column < line_words; column += hn::Lanes(tag)) {
    Vector sums[plane_count];
    load_planes(planes + column, sums);
    ripple<5, plane_count>(sums, add_pairs<5, 1>(sums, a + column, b + column));
    store_planes(sums, planes + column);
  }
}

void count_cube(std::uint64_t* planes, const std::uint64_t* cube, unsigned direction) {
  static_assert(cube_lines == 16 * 16);
  for (std::size_t column = 0; column < line_words; column += hn::Lanes(tag)) {
    if (direction < 4) {
      add_cube_column<16, 1>(planes + column, cube + column, std::size_t{1} << direction);
    } else {
      add_cube_column<1, 16>(planes + column, cube + column, std::size_t{1} << (direction - 4));
    }
  }
}

void drain_planes(std::uint64_t* planes, unsigned weight, std::span<std::uint64_t> totals) {
  const auto drain = totals.size() == 16   ? drain_eight<16>
                     : totals.size() == 32 ? drain_eight<32>
                                           : drain_eight<64>;
  drain(planes + weight * line_words, weight, totals.data());
}

void fill_cube(std::uint64_t* cube, std::uint64_t step) {
  const Vector increment = hn::Set(tag, step);
  for (std::size_t column = 0; column < line_words; column += hn::Lanes(tag)) {
    Vector value = load_line(cube + column, 0);
#pragma GCC unroll 5
    for (std::size_t line = 1; line < cube_lines; ++line) {
      value = hn::Add(value, increment);
      store_line(value, cube + column, line);
    }
  }
}

void copy_flipped(const std::uint64_t* from, std::uint64_t pattern, std::uint64_t* to) {
  const Vector flips = hn::Set(tag, pattern);
#pragma GCC unroll 8
  for (std::size_t i = 0; i < block_lines * line_words; i += hn::Lanes(tag)) {
    hn::Store(hn::Xor(hn::Load(tag, from + i), flips), tag, to + i);
  }
}

}  // namespace tfun::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tfun::kernel {

// Highway loads and stores bytes, so the arrays may hold words of any size.

void FlipCounter::add_block(const void* a, const void* b) {
  lines_ += block_lines;
  TFUN_DISPATCH(count_block)
  (planes_.data(), static_cast<const std::uint64_t*>(a), static_cast<const std::uint64_t*>(b));
}

void FlipCounter::add_cube(const void* cube, unsigned direction) {
  lines_ += cube_lines / 2;
  TFUN_DISPATCH(count_cube)(planes_.data(), static_cast<const std::uint64_t*>(cube), direction);
}

void FlipCounter::drain(std::span<std::uint64_t> totals) {
  const std::size_t lines = std::exchange(lines_, 0);
  for (unsigned weight = 0; (lines >> weight) != 0; weight += 8) {
    TFUN_DISPATCH(drain_planes)(planes_.data(), weight, totals);
  }
}

void fill_cube(void* cube, std::uint64_t step) {
  TFUN_DISPATCH(fill_cube)(static_cast<std::uint64_t*>(cube), step);
}

void copy_flipped(const void* from, std::uint64_t pattern, void* to) {
  TFUN_DISPATCH(copy_flipped)
  (static_cast<const std::uint64_t*>(from), pattern, static_cast<std::uint64_t*>(to));
}

}  // namespace tfun::kernel
#endif
