// The van der Put and Möbius transforms. Both do so little for each word that their cost is that
// of moving the words, and so they are laid out to cross the memory as seldom as they can.
//
// Van der Put's subtracts the words below each level from the level, from the top down. Möbius'
// is one butterfly for each bit of the index, in any order: the high bits are done on narrow
// strips of columns that stay in the cache, and then the low bits on each block by itself.
#include "series/transform.h"

#include <algorithm>
#include <bit>

#include "kernel/parallel.h"

namespace tfun::expansion {
namespace {

constexpr std::string_view transform_task = "the transform";
/// 256 KiB, which a second-level cache holds with room to spare.
constexpr std::size_t cached_words = std::size_t{1} << 16;
/// A strip is this many bits of rows, so that its rows are a page long.
constexpr unsigned strip_bits = 6;
constexpr std::size_t block_words = cached_words << 4;

template <class Work>
void for_each_part(std::size_t size, std::size_t most, const Budget& budget, const Work& work) {
  const std::size_t part = std::min(size, most);
  kernel::parallel_for(size / part, budget, transform_task,
                       [&](std::uint64_t index, unsigned /*worker*/) { work(index * part, part); });
}

void vdp_expand(Row words, std::uint32_t mask, Surveyor& surveyor, const Budget& budget) {
  for (std::size_t top = words.size() / 2; top >= 2; top /= 2) {
    for_each_part(top, cached_words, budget, [&](std::size_t first, std::size_t count) {
      const Row row = words.subspan(top + first, count);
      subtract_row(row, &words[first], mask);
      surveyor.add(top + first, row);
    });
  }
  words[0] &= mask;
  words[1] &= mask;
  surveyor.add(0, words.first(2));
}

void vdp_sum(Row words, std::uint32_t mask, const Budget& budget) {
  words[0] &= mask;
  words[1] &= mask;
  for (std::size_t top = 2; top < words.size(); top *= 2) {
    for_each_part(top, cached_words, budget, [&](std::size_t first, std::size_t count) {
      add_row(words.subspan(top + first, count), &words[first], mask);
    });
  }
}

bool is_zero_row(ConstRow row) {
  const std::size_t part = std::min<std::size_t>(row.size(), 4096);
  for (std::size_t at = 0; at < row.size(); at += part) {
    if (tally(row.subspan(at, part)).any != 0) return false;
  }
  return true;
}

/// The transform is its own inverse.
void moebius(Row words, std::uint32_t mask, Surveyor* surveyor, const Budget& budget) {
  std::size_t block = words.size();
  while (block > block_words) {
    const unsigned bits = std::min<unsigned>(strip_bits, std::countr_zero(block / block_words));
    block >>= bits;
    for_each_part(words.size() >> bits, cached_words >> bits, budget,
                  [&](std::size_t column, std::size_t count) {
                    const std::size_t first = ((column / block * block) << bits) + column % block;
                    moebius_columns(words.subspan(first, count), block, bits);
                  });
  }
  for_each_part(words.size(), block, budget, [&](std::size_t first, std::size_t count) {
    if (is_zero_row(words.subspan(first, count))) {
      // Such is half of any permutation by now. It stays 0, which only a level's start may mind.
      if (surveyor != nullptr) surveyor->add(first, words.subspan(first, 2));
      return;
    }
    const std::size_t part = std::min(count, cached_words);
    if (part < count) {
      moebius_columns(words.subspan(first, part), part, std::countr_zero(count / part));
    }
    for (std::size_t at = first; at < first + count; at += part) {
      moebius_row(words.subspan(at, part), mask);
      if (surveyor != nullptr) surveyor->add(at, words.subspan(at, part));
    }
  });
}

}  // namespace

Survey expand(Basis basis, Row words, Width width, const Budget& budget) {
  const auto mask = static_cast<std::uint32_t>(mask64(width));
  Surveyor surveyor(basis, std::countr_zero(words.size()));
  switch (basis) {
    case Basis::vdp: vdp_expand(words, mask, surveyor, budget); break;
    case Basis::anf: moebius(words, mask, &surveyor, budget); break;
    case Basis::mahler:
      mahler_expand(words, width, budget);
      surveyor.add(0, words);
      break;
  }
  return surveyor.finish();
}

void expand(Basis basis, std::span<Integer> words, Width width, const Budget& budget) {
  if (basis == Basis::mahler) return mahler_expand(words, width, budget);
  for (std::size_t step = words.size() / 2; step > 0; step /= 2) {
    budget.enforce(transform_task);
    if (basis == Basis::anf) {
      for (std::size_t m = step; m < words.size(); m = (m + 1) | step) words[m] ^= words[m - step];
    } else if (step > 1) {
      for (std::size_t m = step; m < 2 * step; ++m) words[m] -= words[m - step];
    }
  }
  for (Integer& word : words) word = low_bits(word, width);
}

void sum_series(Basis basis, Row words, Width width, const Budget& budget) {
  const auto mask = static_cast<std::uint32_t>(mask64(width));
  switch (basis) {
    case Basis::vdp: return vdp_sum(words, mask, budget);
    case Basis::anf: return moebius(words, mask, nullptr, budget);
    case Basis::mahler: return mahler_sum(words, width, budget);
  }
}

}  // namespace tfun::expansion
