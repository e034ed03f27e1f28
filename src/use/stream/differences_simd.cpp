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

/// The processor does not follow so many streams of stores by itself, so each is fetched ahead.
constexpr std::size_t prefetch_bytes = 512;

/// The output goes on for `reach` words after the band.
template <class Word, std::size_t... order>
void step_band(Word* table, std::size_t length, Word mask, Word* out, std::size_t rows,
               std::size_t reach, std::index_sequence<order...> /*all but the highest*/) {
  const hn::ScalableTag<Word> d;
  const auto kept = hn::Set(d, mask);
  for (std::size_t column = 0; column < length; column += hn::Lanes(d)) {
    Word* first = table + column;
    // Near a row's end, the place to fetch is in the next band.
    const std::size_t ahead = column + prefetch_bytes / sizeof(Word);
    const Word* wanted =
        out + (ahead < length ? ahead : std::min(ahead + (band_rows - 1) * length, reach));
    hn::Vec<decltype(d)> differences[] = {hn::Load(d, first + order * length)...,
                                          hn::Load(d, first + sizeof...(order) * length)};
    for (std::size_t row = 0; row < rows; ++row) {
      __builtin_prefetch(wanted + row * length, 1);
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
    const std::size_t count = std::min(band_rows, rows - row);
    step_band(table, length, mask, out + row * length, count, (rows - row - count) * length,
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
