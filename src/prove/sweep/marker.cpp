// Setting a random bit of half a gigabyte waits for memory each time. So the work goes in rounds.
// First each thread evaluates inputs of its own, and deals the values on one pile for each
// partition of the bitmap, until its pool is full. Then each partition is brought into the cache
// once, by one thread, and marked from all its piles. Memory is only ever read and written in
// order, and no two threads share a word.
#include "prove/sweep/marker.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <new>

#include "kernel/parallel.h"
#include "prove/sweep/common.h"

namespace tfun::prove::sweep {
namespace {

constexpr std::uint32_t none_repeated = ~std::uint32_t{0};
constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

std::size_t partitions_of(Width value_bits) {
  return two_to(std::max(value_bits, Marker::partition_bits) - Marker::partition_bits);
}

std::size_t bitmap_words(Width value_bits) { return two_to(std::max<Width>(value_bits, 10) - 5); }

/// A small bitmap is filled sooner than a thread starts.
unsigned share_count(Width value_bits, const Budget& budget) {
  return kernel::worker_count(two_to(value_bits) >> 18, budget);
}

/// Each round reads and writes the whole bitmap, so the pools together are 7/4 of its size, for 19
/// rounds; and on top of that come the pages that are begun and not full, and those that has_room()
/// holds back.
std::size_t pool_words(Width value_bits, unsigned shares) {
  const std::size_t wanted = std::max<std::size_t>(bitmap_words(value_bits) / 4 * 7,
                                                   two_to(std::min<Width>(value_bits, 20)));
  const std::size_t partitions = partitions_of(value_bits);
  const std::size_t pages = wanted / shares / Piles::page_words + partitions +
                            std::min<std::size_t>(partitions, block_words) + 2;
  return pages * Piles::page_words;
}

}  // namespace

void Piles::clear(std::size_t partitions) {
  next_page.assign(partitions, 0);
  ends.resize(partitions);
  for (std::size_t i = 0; i < partitions; ++i) ends[i] = i * page_words;
}

std::uint32_t Piles::turn_page(std::uint32_t place) {
  const auto page = static_cast<std::uint32_t>(next_page.size());
  next_page[place / page_words] = page;
  next_page.push_back(0);
  return page * page_words;
}

bool Piles::has_room(std::size_t count) const {
  const std::size_t new_pages = std::min(count, ends.size()) + count / page_words;
  return (next_page.size() + new_pages) * page_words <= pool.size();
}

std::uint64_t Marker::bytes(Width value_bits, const Budget& budget) {
  const unsigned shares = share_count(value_bits, budget);
  return 4 * (bitmap_words(value_bits) + shares * pool_words(value_bits, shares));
}

double Marker::seconds(Width value_bits) {
  // A typical figure: a sample that is quick to measure would fit the cache, and mislead.
  constexpr double seconds_per_mark = 7e-9;
  return std::ldexp(seconds_per_mark, static_cast<int>(value_bits));
}

Marker::Marker(const Program& program, const kernel::Kernel& f, Width value_bits,
               const Budget& budget)
    : f_(f),
      budget_(budget),
      width_(program.width),
      value_bits_(value_bits),
      partitions_(partitions_of(value_bits)),
      inputs_between_polls_(two_to(std::min<Width>(kernel::chunk_bits(program), 20))),
      shares_(share_count(value_bits, budget)) {
  const std::size_t size = bytes(value_bits, budget);
  void* memory = nullptr;
  if (posix_memalign(&memory, size > huge_page_bytes ? huge_page_bytes : 64, size) != 0)
    throw std::bad_alloc();
  memory_.reset(static_cast<std::uint32_t*>(memory));
#ifdef MADV_HUGEPAGE
  if (size > huge_page_bytes) madvise(memory, size, MADV_HUGEPAGE);
#endif
  bitmap_ = {memory_.get(), bitmap_words(value_bits)};
  const std::size_t words = pool_words(value_bits, shares_.size());
  for (std::size_t i = 0; i < shares_.size(); ++i) {
    shares_[i].piles.pool = {memory_.get() + bitmap_.size() + i * words, words};
  }
}

void Marker::fill(Share& share, std::uint64_t slice) const {
  std::array<std::uint64_t, block_words> block;
  share.piles.clear(partitions_);
  for (std::uint64_t poll_at = share.next;
       share.next < share.end && share.piles.has_room(block_words);) {
    if (share.next >= poll_at) {
      budget_.enforce("the sweep");
      poll_at += inputs_between_polls_;
    }
    std::span values(block.data(), std::min(block_words, share.end - share.next));
    f_.range(share.next, values);
    share.next += values.size();
    deal(value_bits_ < width_ ? keep_slice(values, value_bits_, slice) : values, share.piles);
  }
}

std::optional<std::uint32_t> Marker::drain(std::size_t partition, bool first_round) {
  const std::size_t size = bitmap_.size() / partitions_;
  std::uint32_t* const bits = &bitmap_[partition * size];
  const auto is_short = [&](const Share& share) {
    return share.piles.ends[partition] / Piles::page_words == partition;
  };
  if (first_round) {
    std::fill_n(bits, size, 0);
  } else if (!std::all_of(shares_.begin(), shares_.end(), is_short)) {
    // In order, the partition comes in at the memory's full speed.
    for (std::size_t i = 0; i < size; i += 16) __builtin_prefetch(bits + i, 1, 2);
  }
  std::uint32_t least = none_repeated;
  for (const Share& share : shares_) {
    const Piles& piles = share.piles;
    const std::uint32_t end = piles.ends[partition];
    std::size_t page = partition;
    for (; page != end / Piles::page_words; page = piles.next_page[page]) {
      const std::uint32_t* const next = &piles.pool[piles.next_page[page] * Piles::page_words];
      for (std::size_t i = 0; i < Piles::page_words; i += 16) __builtin_prefetch(next + i, 0, 2);
      least = mark(piles.pool.subspan(page * Piles::page_words, Piles::page_words), bits, least);
    }
    least =
        mark(piles.pool.subspan(page * Piles::page_words, end % Piles::page_words), bits, least);
  }
  return least != none_repeated ? std::optional(least) : std::nullopt;
}

std::optional<std::uint64_t> Marker::least_repeated(std::uint64_t slice) {
  const std::uint64_t inputs = two_to(width_);
  for (std::size_t i = 0; i < shares_.size(); ++i) {
    shares_[i].next = inputs * i / shares_.size();
    shares_[i].end = inputs * (i + 1) / shares_.size();
  }
  std::vector<std::uint32_t> repeated(partitions_, none_repeated);
  // A repeat does not end the slice: which is met first depends on the number of threads.
  for (std::uint64_t left = inputs; left != 0;) {
    const bool first_round = left == inputs;
    kernel::parallel_for(
        shares_.size(), budget_, "the sweep",
        [&](std::uint64_t i, unsigned /*worker*/) { fill(shares_[i], slice); },
        kernel::Progress::silent);
    kernel::parallel_for(
        partitions_, budget_, "the sweep",
        [&](std::uint64_t i, unsigned /*worker*/) {
          repeated[i] = std::min(repeated[i], drain(i, first_round).value_or(none_repeated));
        },
        kernel::Progress::silent);
    left = 0;
    for (const Share& share : shares_) left += share.end - share.next;
    if (value_bits_ == width_)
      budget_.progress("the sweep", 1 - static_cast<double>(left) / static_cast<double>(inputs));
  }
  for (std::size_t i = 0; i < partitions_; ++i) {
    if (repeated[i] != none_repeated)
      return slice << value_bits_ | i << partition_bits | repeated[i];
  }
  return std::nullopt;
}

}  // namespace tfun::prove::sweep
