// Packed::steps in SIMD lanes. The inputs go through one group at a time, a block of them at once.
// The records are fetched by plain loads in a loop of their own, which keeps more cache misses in
// flight than gather instructions do, and costs the same on every processor.
#include <algorithm>
#include <array>
#include <cstring>

#include "kernel/simd.h"
#include "series/dense.h"
#define HWY_TARGET_INCLUDE "series/knapsack_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tfun::expansion::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<std::uint32_t, 16>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr std::size_t lanes = hn::MaxLanes(tag);

constexpr std::size_t block_size = 512;

template <Width levels>
void add_group(const Packed& packed, const Group group, ConstRow in, Row sums) {
  const char* base = &packed.content()[group.offset];
  const auto position_at = [&](std::size_t i) HWY_ATTR {
    // Positions count pairs of bits, so that those of the largest table fit in a lane.
    return Mul(And(LoadU(tag, &in[i]), Set(tag, group.records() - 1)),
               Set(tag, group.record_bits / 2));
  };
  std::array<std::uint32_t, block_size> words;
  for (std::size_t i = 0; i < in.size(); i += lanes)
    StoreU(hn::ShiftRight<2>(position_at(i)), tag, &words[i]);
  const std::size_t count = in.size();
#pragma GCC unroll 8
  for (std::size_t i = 0; i < count; ++i) std::memcpy(&words[i], base + words[i], sizeof(words[i]));
  for (std::size_t i = 0; i < in.size(); i += lanes) {
    const Vector x = LoadU(tag, &in[i]);
    Vector entries = LoadU(tag, &words[i]) >> hn::ShiftLeft<1>(And(position_at(i), Set(tag, 3)));
    const Vector high = ShiftRightSame(x, group.first);
    Vector sum = Zero(tag);
#pragma GCC unroll 4
    for (Width k = 0; k < levels; ++k) {
      const Width bits = group.entry_bits - k;
      const Vector skipped = Mul(And(high, Set(tag, mask64(k))), Set(tag, bits));
      const Vector entry = ShiftLeftSame(entries >> skipped, k);
      sum = Add(sum, IfThenElseZero(TestBit(high, Set(tag, 1U << k)), entry));
      entries = ShiftRightSame(entries, bits << k);
    }
    StoreU(Add(LoadU(tag, &sums[i]), ShiftLeftSame(sum, group.first)), tag, &sums[i]);
  }
}

std::size_t knapsack(const Packed& packed, ConstRow low, std::span<const Group> groups, ConstRow in,
                     Row out) {
  constexpr std::array add_group_of{add_group<1>, add_group<2>, add_group<3>, add_group<4>};
  const Vector value_mask = Set(tag, mask64(packed.width()));
  const std::size_t count = in.size() / lanes * lanes;
  std::array<std::uint32_t, block_size> sums;
  for (std::size_t done = 0; done < count; done += sums.size()) {
    const ConstRow block = in.subspan(done, std::min(sums.size(), count - done));
    const std::size_t size = block.size();
#pragma GCC unroll 8
    for (std::size_t i = 0; i < size; ++i) sums[i] = low[block[i] & (low.size() - 1)];
    for (const Group& group : groups) add_group_of[group.levels - 1](packed, group, block, sums);
    for (std::size_t i = 0; i < block.size(); i += lanes) {
      StoreU(And(LoadU(tag, &sums[i]), value_mask), tag, &out[done + i]);
    }
  }
  return count;
}

}  // namespace tfun::expansion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tfun::expansion {

std::size_t knapsack(const Packed& packed, ConstRow low, std::span<const Group> groups, ConstRow in,
                     Row out) {
  return TFUN_DISPATCH(knapsack)(packed, low, groups, in, out);
}

}  // namespace tfun::expansion
#endif
