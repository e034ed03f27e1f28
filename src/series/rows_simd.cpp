#include <algorithm>
#include <array>
#include <bit>

#include "kernel/simd.h"
#include "series/rows.h"
#define HWY_TARGET_INCLUDE "series/rows_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tfun::expansion::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<std::uint32_t, 16>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr std::size_t lanes = hn::MaxLanes(tag);

Tally tally(ConstRow row) {
  Vector any = Zero(tag);
  Vector all = Not(any);
  Vector sum = any;
  std::size_t i = 0;
  for (; i + lanes <= row.size(); i += lanes) {
    const Vector words = LoadU(tag, &row[i]);
    any = Or(any, words);
    all = And(all, words);
    sum = Add(sum, words);
  }
  std::array<std::array<std::uint32_t, lanes>, 3> parts{};
  StoreU(any, tag, parts[0].data());
  StoreU(all, tag, parts[1].data());
  StoreU(sum, tag, parts[2].data());
  Tally total;
  const auto take = [&](std::uint32_t some, std::uint32_t each, std::uint32_t part) {
    total = {total.any | some, total.all & each, total.sum + part};
  };
  for (std::size_t k = 0; k < lanes; ++k) take(parts[0][k], parts[1][k], parts[2][k]);
  for (; i < row.size(); ++i) take(row[i], row[i], row[i]);
  return total;
}

void combine_rows(Row row, const std::uint32_t* other, std::uint32_t mask, bool subtract) {
  std::size_t i = 0;
  for (; i + lanes <= row.size(); i += lanes) {
    const Vector a = LoadU(tag, &row[i]);
    const Vector b = LoadU(tag, other + i);
    StoreU(And(subtract ? Sub(a, b) : Add(a, b), Set(tag, mask)), tag, &row[i]);
  }
  for (; i < row.size(); ++i) row[i] = (subtract ? row[i] - other[i] : row[i] + other[i]) & mask;
}

void add_earlier_rows(Row row, ConstRow factors, bool subtract) {
  const std::size_t size = row.size();
  std::size_t i = 0;
  for (; i + lanes <= size; i += lanes) {
    Vector sum = Zero(tag);
    // The nearest row comes last, because it was stored only a moment ago.
    for (std::size_t t = factors.size(); t > 0; --t) {
      sum = Add(sum, Mul(Set(tag, factors[t - 1]), LoadU(tag, &row[i] - t * size)));
    }
    const Vector words = LoadU(tag, &row[i]);
    StoreU(subtract ? Sub(words, sum) : Add(words, sum), tag, &row[i]);
  }
  for (; i < size; ++i) {
    std::uint32_t sum = 0;
    for (std::size_t t = factors.size(); t > 0; --t) sum += factors[t - 1] * *(&row[i] - t * size);
    row[i] += subtract ? -sum : sum;
  }
}

/// The transform across the lanes of one vector.
class LaneButterflies {
 public:
  explicit LaneButterflies(std::uint32_t mask) : mask_(Set(tag, mask)) {}

  HWY_INLINE Vector operator()(Vector words) const {
    const Vector lane = Iota(tag, 0);
#pragma GCC unroll 4
    for (std::uint32_t step = 1; step < lanes; step *= 2) {
      const Vector partner =
          TableLookupLanes(words, IndicesFromVec(tag, Xor(lane, Set(tag, step))));
      words = Xor(words, And(partner, VecFromMask(tag, TestBit(lane, Set(tag, step)))));
    }
    return And(words, mask_);
  }

 private:
  Vector mask_;
};

struct Unchanged {
  HWY_INLINE Vector operator()(Vector words) const { return words; }
};

/// The transform across `count` vectors that lie `stride` words apart, all in registers.
template <std::size_t count, class Prepare>
HWY_INLINE void butterflies(std::uint32_t* first, std::size_t stride, const Prepare& prepare) {
  std::array<Vector, count> v;
#pragma GCC unroll 8
  for (std::size_t k = 0; k < count; ++k) v[k] = prepare(LoadU(tag, first + k * stride));
#pragma GCC unroll 3
  for (std::size_t step = 1; step < count; step *= 2) {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < count; ++k) {
      if ((k & step) != 0) v[k] = Xor(v[k], v[k ^ step]);
    }
  }
#pragma GCC unroll 8
  for (std::size_t k = 0; k < count; ++k) StoreU(v[k], tag, first + k * stride);
}

template <std::size_t count>
void butterfly_columns(Row row, std::size_t stride) {
  for (std::size_t i = 0; i < row.size(); i += lanes)
    butterflies<count>(&row[i], stride, Unchanged());
}

void moebius_columns(Row row, std::size_t stride, unsigned bits) {
  if (bits == 0) return;
  if (bits == 1) return butterfly_columns<2>(row, stride);
  if (bits == 2) return butterfly_columns<4>(row, stride);
  if (bits == 3) return butterfly_columns<8>(row, stride);
  const std::size_t eighth = stride << (bits - 3);
  for (std::size_t k = 0; k < 8; ++k) {
    moebius_columns({row.data() + k * eighth, row.size()}, stride, bits - 3);
  }
  for (std::size_t offset = 0; offset < eighth; offset += stride) {
    butterfly_columns<8>({row.data() + offset, row.size()}, eighth);
  }
}

void moebius_short_row(Row row, std::uint32_t mask) {
  for (std::uint32_t& word : row) word &= mask;
  for (std::size_t step = 1; step < row.size(); step *= 2) {
    for (std::size_t i = step; i < row.size(); i = (i + 1) | step) row[i] ^= row[i ^ step];
  }
}

/// Depth first, so that each part is finished in the smallest cache that holds it.
void moebius_row(Row row, std::uint32_t mask) {
  constexpr std::size_t tile = 8 * lanes;
  if (row.size() < tile) return moebius_short_row(row, mask);
  const std::size_t part = std::max(row.size() / 8, tile);
  if (part == tile) {
    const LaneButterflies across_lanes(mask);
    for (std::size_t i = 0; i < row.size(); i += tile) butterflies<8>(&row[i], lanes, across_lanes);
  } else {
    for (std::size_t i = 0; i < row.size(); i += part) moebius_row(row.subspan(i, part), mask);
  }
  moebius_columns(row.first(part), part, std::countr_zero(row.size() / part));
}

}  // namespace tfun::expansion::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tfun::expansion {

Tally tally(ConstRow row) { return TFUN_DISPATCH(tally)(row); }

void subtract_row(Row row, const std::uint32_t* other, std::uint32_t mask) {
  TFUN_DISPATCH(combine_rows)(row, other, mask, true);
}

void add_row(Row row, const std::uint32_t* other, std::uint32_t mask) {
  TFUN_DISPATCH(combine_rows)(row, other, mask, false);
}

void add_earlier_rows(Row row, ConstRow factors, bool subtract) {
  TFUN_DISPATCH(add_earlier_rows)(row, factors, subtract);
}

void moebius_columns(Row row, std::size_t stride, unsigned bits) {
  TFUN_DISPATCH(moebius_columns)(row, stride, bits);
}

void moebius_row(Row row, std::uint32_t mask) { TFUN_DISPATCH(moebius_row)(row, mask); }

}  // namespace tfun::expansion
#endif
