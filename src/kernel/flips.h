// Which output bits flip when one input bit does.
//
// Over every input, the input bits are taken eight at a time. The 256 settings of those eight make
// a cube that stays in the first-level cache, in which one evaluation serves eight flips, and each
// pair of inputs is counted once. The other bits fill the lanes and number the cubes.
//
// Over a sample, each input is flipped in one bit after another. That takes four times as many
// evaluations a pair, but the pairs are independent, so their noise is known exactly.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "kernel/flip_counter.h"
#include "tfun/number.h"

namespace tfun::kernel {

/// One thread's counts for a function of at most a Word's bits. Word has 16, 32 or 64.
template <class Word>
class Flips {
 public:
  /// Evaluates whole blocks, with inputs taken mod 2^width. The two arrays may be one.
  using Map = std::function<void(std::span<const Word>, std::span<Word>)>;
  using Block = Lines<Word, block_lines>;

  static constexpr std::size_t word_bits = std::numeric_limits<Word>::digits;
  static constexpr std::size_t block_size = sizeof(Block) / sizeof(Word);

  Flips(Width width, Map map);

  /// The work on every input comes in so many parts, of about a microsecond each. All of them
  /// together count exact_pairs() for each input bit.
  static std::uint64_t exact_parts(Width width);
  static std::uint64_t exact_pairs(Width width);
  void add_exact(std::uint64_t first_part, std::uint64_t parts);

  /// Block `number` of an endless random sample.
  static void draw(std::uint64_t seed, std::uint64_t number, Block& inputs);
  /// Evaluates a block, which must stay as it is while add_flip() counts its pairs.
  void start(const Block& inputs);
  void add_flip(Width input_bit);

  /// Element k is how often output bit k has flipped with this input bit.
  std::span<const std::uint64_t> row(Width input_bit);
  /// Every row, one after the other.
  const std::vector<std::uint64_t>& rows();
  void clear();

 private:
  /// The counter of an input bit, with room for one more block or cube.
  FlipCounter& counter(Width input_bit);
  void add_cube(std::uint64_t part);
  void add_counted_block(std::uint64_t part);

  Width width_;
  Map map_;
  std::vector<FlipCounter> counters_;
  std::vector<std::size_t> pending_;
  std::vector<std::uint64_t> totals_;
  const Block* inputs_ = nullptr;
  Block outputs_{};
  Block flipped_{};
  Lines<Word, cube_lines> cube_{};
};

}  // namespace tfun::kernel
