// One vector of columns at a time, with its differences in registers for a band of rows.
#include <utility>

#include "kernel/simd.h"
#include "use/stream/differences.h"
#define HWY_TARGET_INCLUDE "use/stream/differences_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tfun::streams::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Each row of a band is a stream of stores, and a processor follows only so many at once.
constexpr std::size_t band_rows = 8;

template <class Word, std::size_t... order>
void step_band(Word* table, std::size_t length, Word mask, Word* out, std::size_t rows,
               std::index_sequence<order...> /*all but the highest*/) {
  const hn::ScalableTag<Word> d;
  const auto kept = hn::Set(d, mask);
  for (std::size_t column = 0; column < length; column += hn::Lanes(d)) {
    Word* first = table + column;
    hn::Vec<decltype(d)> differences[] = {hn::Load(d, first + order * length)...,
                                          hn::Load(d, first + sizeof...(order) * length)};
    for (std::size_t row = 0; row < rows; ++row) {
      hn::StoreU(hn::And(differences[0], kept), d, out + row * length + column);
      ((differences[order] = hn::Add(differences[order], differences[order + 1])), ...);
    }
    (hn::Store(differences[order], d, first + order * length), ...);
  }
}

template <class Word, std::size_t degree = 0>
void step_bands(Word* table, std::size_t orders, std::size_t length, Word mask, Word* out,
                std::size_t rows) {
  if constexpr (degree + 1 < max_orders) {
    if (orders > degree + 1)
      return step_bands<Word, degree + 1>(table, orders, length, mask, out, rows);
  }
  for (std::size_t row = 0; row < rows; row += band_rows) {
    step_band(table, length, mask, out + row * length, std::min(band_rows, rows - row),
              std::make_index_sequence<degree>());
  }
}

}  // namespace tfun::streams::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tfun::streams {

void step_rows(std::uint32_t* table, std::size_t orders, std::size_t length, std::uint32_t mask,
               std::uint32_t* out, std::size_t rows) {
  TFUN_DISPATCH(step_bands<std::uint32_t>)(table, orders, length, mask, out, rows);
}

void step_rows(std::uint64_t* table, std::size_t orders, std::size_t length, std::uint64_t mask,
               std::uint64_t* out, std::size_t rows) {
  TFUN_DISPATCH(step_bands<std::uint64_t>)(table, orders, length, mask, out, rows);
}

}  // namespace tfun::streams
#endif
