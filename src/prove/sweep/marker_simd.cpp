// The marker's inner loops. Two of them are scalar, and are here to get each target's shifts.
//
// Both take values in batches, and load a whole batch before they store: a processor that does not
// let loads pass stores to unknown addresses would otherwise wait for each value in turn.
#include <algorithm>
#include <array>

#include "kernel/simd.h"
#include "prove/sweep/marker.h"

#define HWY_TARGET_INCLUDE "prove/sweep/marker_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tfun::prove::sweep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t batch = 8;

std::size_t compress_slice(std::span<std::uint64_t> values, Width value_bits, std::uint64_t slice) {
  const hn::ScalableTag<std::uint64_t> d;
  const std::uint64_t top = slice << value_bits;
  std::size_t kept = 0;
  std::size_t i = 0;
  // What is stored never reaches past the vector that was just loaded.
  for (; i + hn::Lanes(d) <= values.size(); i += hn::Lanes(d)) {
    const auto low = hn::Xor(hn::LoadU(d, &values[i]), hn::Set(d, top));
    const auto inside = hn::Eq(hn::ShiftRightSame(low, static_cast<int>(value_bits)), hn::Zero(d));
    kept += hn::CompressStore(low, inside, d, &values[kept]);
  }
  for (; i < values.size(); ++i) {
    if (values[i] >> value_bits == slice) values[kept++] = values[i] ^ top;
  }
  return kept;
}

template <std::size_t count>
HWY_INLINE void deal_batch(const std::uint64_t* values, std::uint32_t* ends, std::uint32_t* pool,
                           Piles& piles) {
  std::array<std::uint32_t*, count> end{};
  std::array<std::uint32_t, count> place{};
  HWY_UNROLL(8)
  for (std::size_t k = 0; k < count; ++k) end[k] = ends + (values[k] >> Marker::partition_bits);
  HWY_UNROLL(8)
  for (std::size_t k = 0; k < count; ++k) {
    place[k] = (*end[k])++;
    if (HWY_UNLIKELY((place[k] + 1) % Piles::page_words == 0)) *end[k] = piles.turn_page(place[k]);
  }
  HWY_UNROLL(8)
  for (std::size_t k = 0; k < count; ++k) {
    pool[place[k]] = values[k] & mask64(Marker::partition_bits);
    __builtin_prefetch(pool + place[k] + 16, 1);
  }
}

void deal_values(std::span<const std::uint64_t> values, Piles& piles) {
  std::uint32_t* const ends = piles.ends.data();
  std::uint32_t* const pool = piles.pool.data();
  std::size_t i = 0;
  for (; i + batch <= values.size(); i += batch) deal_batch<batch>(&values[i], ends, pool, piles);
  for (; i < values.size(); ++i) deal_batch<1>(&values[i], ends, pool, piles);
}

template <std::size_t count>
HWY_INLINE void mark_batch(const std::uint32_t* values, std::uint32_t* bits, std::uint32_t& least) {
  std::array<std::uint32_t, count> value{};
  HWY_UNROLL(8)
  for (std::size_t k = 0; k < count; ++k) value[k] = values[k];
  HWY_UNROLL(8)
  for (std::size_t k = 0; k < count; ++k) {
    const std::uint32_t before = bits[value[k] / 32];
    const std::uint32_t after = before | 1U << value[k] % 32;
    bits[value[k] / 32] = after;
    if (HWY_UNLIKELY(before == after)) least = std::min(least, value[k]);
  }
}

std::uint32_t mark_values(std::span<const std::uint32_t> values, std::uint32_t* bits,
                          std::uint32_t least) {
  std::size_t i = 0;
  for (; i + batch <= values.size(); i += batch) mark_batch<batch>(&values[i], bits, least);
  for (; i < values.size(); ++i) mark_batch<1>(&values[i], bits, least);
  return least;
}

}  // namespace tfun::prove::sweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tfun::prove::sweep {

std::span<std::uint64_t> keep_slice(std::span<std::uint64_t> values, Width value_bits,
                                    std::uint64_t slice) {
  return values.first(TFUN_DISPATCH(compress_slice)(values, value_bits, slice));
}

void deal(std::span<const std::uint64_t> values, Piles& piles) {
  TFUN_DISPATCH(deal_values)(values, piles);
}

std::uint32_t mark(std::span<const std::uint32_t> values, std::uint32_t* bits,
                   std::uint32_t least) {
  return TFUN_DISPATCH(mark_values)(values, bits, least);
}

}  // namespace tfun::prove::sweep
#endif
