// Marks a function's values in a bitmap that is far larger than the cache.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/budget.h"
#include "kernel/kernel.h"

namespace tfun::prove::sweep {

/// The values that one thread has made and that wait to be marked: for each partition of the
/// bitmap a chain of pages, all from one pool.
struct Piles {
  static constexpr std::uint32_t page_words = 1024;

  std::span<std::uint32_t> pool;
  /// For each partition, the place in the pool of its next value. Its first page has its number.
  std::vector<std::uint32_t> ends{};
  /// For each page that is taken, the next of its chain.
  std::vector<std::uint32_t> next_page{};

  void clear(std::size_t partitions);
  /// Links a new page to the full one that holds `place`, and returns the new one's first place.
  std::uint32_t turn_page(std::uint32_t place);
  /// Whether `count` more values fit, however they fall.
  [[nodiscard]] bool has_room(std::size_t count) const;
};

class Marker {
 public:
  /// A partition has 2^this bits, which is half of a second-level cache.
  static constexpr Width partition_bits = 22;
  /// Places in a pool have 32 bits.
  static constexpr Width most_bits = 36;

  /// The memory for a bitmap of 2^value_bits, and roughly one thread's time to fill it.
  static std::uint64_t bytes(Width value_bits, const Budget& budget);
  static double seconds(Width value_bits);

  Marker(const Program& program, const kernel::Kernel& f, Width value_bits, const Budget& budget);

  /// The least value that f has twice, of those whose bits above `value_bits` are `slice`.
  std::optional<std::uint64_t> least_repeated(std::uint64_t slice);

 private:
  struct Share {
    Piles piles;
    /// The inputs that are left to it.
    std::uint64_t next = 0;
    std::uint64_t end = 0;
  };
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };

  void fill(Share& share, std::uint64_t slice) const;
  std::optional<std::uint32_t> drain(std::size_t partition, bool first_round);

  const kernel::Kernel& f_;
  const Budget& budget_;
  Width width_;
  Width value_bits_;
  std::size_t partitions_;
  std::uint64_t inputs_between_polls_;
  std::unique_ptr<std::uint32_t, Free> memory_;
  std::span<std::uint32_t> bitmap_;
  std::vector<Share> shares_;
};

// The inner loops.

/// Moves to the front those values whose bits from `value_bits` up are `slice`, without those bits.
std::span<std::uint64_t> keep_slice(std::span<std::uint64_t> values, Width value_bits,
                                    std::uint64_t slice);
/// Puts each value, without its partition's number, on that partition's pile.
void deal(std::span<const std::uint64_t> values, Piles& piles);
/// Sets the bits, and returns the least that was set already, or `least` if that is less.
std::uint32_t mark(std::span<const std::uint32_t> values, std::uint32_t* bits, std::uint32_t least);

}  // namespace tfun::prove::sweep
