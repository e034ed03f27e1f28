// Counts, for each bit of a word, how often it differs between two arrays.
//
// The counters are bit-sliced: plane p holds bit p of 512 counters, one for each bit of a cache
// line. A carry-save adder turns three lines of one weight into a sum and a carry in two
// instructions, so a tree of them costs about two instructions a line, whatever the size of a word.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace tfun::kernel {

inline constexpr std::size_t line_bytes = 64;
/// The lines in a block, and in a cube: an array whose line number is `cube_bits` bits of the
/// input.
inline constexpr std::size_t block_lines = 32;
inline constexpr unsigned cube_bits = 8;
inline constexpr std::size_t cube_lines = std::size_t{1} << cube_bits;

template <class Word, std::size_t lines>
struct alignas(line_bytes) Lines : std::array<Word, lines * line_bytes / sizeof(Word)> {};

class FlipCounter {
 public:
  /// It must be drained before it has counted more blocks or cubes than this.
  static constexpr std::size_t capacity = 256;

  /// Counts the bits of a XOR b, for two blocks.
  void add_block(const void* a, const void* b);
  /// The same for each two lines of a cube whose numbers differ in the bit `direction` alone.
  void add_cube(const void* cube, unsigned direction);
  /// Adds the count of bit k to totals[k], and starts again. A word has 16, 32 or 64 bits: as many
  /// as there are totals.
  void drain(std::span<std::uint64_t> totals);

 private:
  Lines<std::uint64_t, 16> planes_{};
  std::size_t lines_ = 0;
};

/// Makes each line of a cube after the first from the one before, by adding `step` to each 64 bits.
void fill_cube(void* cube, std::uint64_t step);
/// Copies a block, with `pattern` XORed into each 64 bits.
void copy_flipped(const void* from, std::uint64_t pattern, void* to);

}  // namespace tfun::kernel
