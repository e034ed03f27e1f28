// An orbit as a table of finite differences, from which additions alone give the states in order.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "use/jump/pieces.h"
#include "use/jump/stepper.h"

namespace tfun::streams {

/// Every order of difference stays in a register.
inline constexpr std::size_t max_orders = 12;
/// A row is whole vectors, on any processor.
inline constexpr std::size_t row_multiple = 64;

/// So many rows are written for each pass over the table.
inline constexpr std::size_t band_rows = 16;
inline constexpr std::size_t cache_line = 64;

/// `table` holds `orders` rows of `length` words. `rows` times over, this writes out the first
/// under `mask`, and adds each of the others to the one before it.
void step_rows(std::uint32_t* table, std::size_t orders, std::size_t length, std::uint32_t mask,
               std::uint32_t* out, std::size_t rows);
void step_rows(std::uint64_t* table, std::size_t orders, std::size_t length, std::uint64_t mask,
               std::uint64_t* out, std::size_t rows);

/// The states after `x`, serially. Returns the last.
template <class Word>
std::uint64_t run_orbit(const kernel::Kernel& kernel, std::uint64_t x, std::span<Word> out) {
  std::array<std::uint64_t, 1024> block;
  while (!out.empty()) {
    const std::span states(block.data(), std::min(block.size(), out.size()));
    kernel.orbit(x, states);
    std::copy(states.begin(), states.end(), out.begin());
    out = out.subspan(states.size());
    x = states.back();
  }
  return x;
}

/// Word is std::uint32_t or std::uint64_t.
template <class Word>
class Differences {
 public:
  /// For the orbit after `x`. Nothing if that has no table, or none that is small enough.
  static std::optional<Differences> find(const Function& function, const seek::Pieces& pieces,
                                         std::uint64_t x, const Budget& budget);

  [[nodiscard]] std::size_t row_length() const { return length_; }
  void next(std::span<Word> out);
  void skip(std::uint64_t steps);

 private:
  Differences(const std::vector<Word>& differences, std::size_t length, Width width);

  Word* table() { return reinterpret_cast<Word*>(storage_.data()); }
  void skip_rows(std::uint64_t rows);
  void copy_from_row(std::span<Word> out);
  void start_row_here();

  struct alignas(cache_line) Line {
    std::array<Word, cache_line / sizeof(Word)> words;
  };
  std::vector<Line> storage_;
  std::size_t orders_ = 0;
  std::size_t length_;
  Word mask_;
  /// How much of the current row has been given out.
  std::size_t column_ = 0;
};

/// About how many steps Differences::find takes; nothing if the pieces are too small for it.
std::optional<std::uint64_t> cost_of_differences(const seek::Pieces& pieces, Width width);

}  // namespace tfun::streams
