// Write the orbit in rows whose length is a multiple of its stride (see use/jump/orbit.cpp). Down
// each column the states are a polynomial's values, and the longer the rows, the lower its degree:
// for x + (x*x | 5) and 1,024 columns it is 3 at 32 bits, and 6 at 64. Each row then follows from
// the last by so many additions. The columns are independent, so they fill the SIMD lanes, and the
// states come out in order with no transposition.
#include "use/stream/differences.h"

#include <algorithm>
#include <functional>

#include "use/jump/interpolation.h"

namespace tfun::streams {
namespace {

/// Longer rows would lower the degree but little, and push the table out of the nearest caches.
constexpr std::size_t least_row_length = 1024;
/// The table for balls of this radius takes some MiB, and each bit more doubles it.
constexpr Width largest_radius = 16;

/// Replaces row k by the k-th difference of the rows.
template <class Word>
void take_differences(std::vector<Word>& rows, std::size_t length) {
  for (std::size_t first = length; first < rows.size(); first += length) {
    for (std::size_t i = rows.size(); i-- > first;) rows[i] -= rows[i - length];
  }
}

}  // namespace

std::optional<std::uint64_t> cost_of_differences(const seek::Pieces& pieces, Width width) {
  if (!seek::Interpolation::suits(pieces, width) || pieces.radius > largest_radius) {
    return std::nullopt;
  }
  return std::max<std::uint64_t>(least_row_length, 4U << seek::working_radius(pieces)) * width / 4;
}

template <class Word>
std::optional<Differences<Word>> Differences<Word>::find(const Function& function,
                                                         const seek::Pieces& pieces,
                                                         std::uint64_t x, const Budget& budget) {
  seek::Walker walker(function, "the stream was being prepared");
  const std::optional<seek::Orbit> orbit = seek::Orbit::find(walker, pieces, {x}, budget);
  if (!orbit || orbit->tail() != 0) return std::nullopt;
  std::size_t length = orbit->stride();
  Width doublings = 0;
  for (; length < least_row_length || length % row_multiple != 0; length *= 2) ++doublings;
  const std::size_t rows =
      seek::term_count(function.width(), seek::working_radius(pieces), doublings);
  if (rows * length > std::min<std::uint64_t>(budget.memory() / 16, 1U << 23)) return std::nullopt;

  std::vector<Word> states(rows * length);
  run_orbit(kernel::Kernel(function.program()), x, std::span(states));
  take_differences(states, length);
  const auto is_zero = [&](Word word) { return (word & mask64(function.width())) == 0; };
  while (states.size() > length && std::all_of(states.end() - length, states.end(), is_zero)) {
    states.resize(states.size() - length);
  }
  if (states.size() > max_orders * length) return std::nullopt;
  return Differences(states, length, function.width());
}

template <class Word>
Differences<Word>::Differences(const std::vector<Word>& differences, std::size_t length,
                               Width width)
    : storage_(differences.size() * sizeof(Word) / sizeof(Line)),
      orders_(differences.size() / length),
      length_(length),
      mask_(static_cast<Word>(mask64(width))) {
  std::copy(differences.begin(), differences.end(), table());
}

template <class Word>
void Differences<Word>::next(std::span<Word> out) {
  // A store that straddles two cache lines costs two, so the rows are made to start on a line.
  const std::size_t head =
      -reinterpret_cast<std::uintptr_t>(out.data()) % cache_line / sizeof(Word);
  if (out.size() >= head + 2 * length_) {
    copy_from_row(out.first(head));
    start_row_here();
    const std::size_t rows = (out.size() - head) / length_;
    step_rows(table(), orders_, length_, mask_, out.data() + head, rows);
    out = out.subspan(head + rows * length_);
  }
  copy_from_row(out);
}

template <class Word>
void Differences<Word>::copy_from_row(std::span<Word> out) {
  while (!out.empty()) {
    const std::size_t count = std::min(out.size(), length_ - column_);
    const Word* row = table() + column_;
    std::transform(row, row + count, out.begin(), [&](Word word) { return word & mask_; });
    out = out.subspan(count);
    skip(count);
  }
}

/// The columns that are already given out move down a row, and to the end.
template <class Word>
void Differences<Word>::start_row_here() {
  for (std::size_t k = 0; k < orders_; ++k) {
    Word* row = table() + k * length_;
    if (k + 1 < orders_) std::transform(row, row + column_, row + length_, row, std::plus());
    std::rotate(row, row + column_, row + length_);
  }
  column_ = 0;
}

template <class Word>
void Differences<Word>::skip(std::uint64_t steps) {
  if (column_ + steps >= length_) skip_rows((column_ + steps) / length_);
  column_ = (column_ + steps) % length_;
}

/// After n rows, difference k is the sum of C(n, i) times difference k + i.
template <class Word>
void Differences<Word>::skip_rows(std::uint64_t rows) {
  std::vector<Word> binomials;
  for (Integer binomial = 1; binomial != 0 && binomials.size() < orders_;) {
    binomials.push_back(static_cast<Word>(low64(binomial)));
    binomial = binomial * (rows + 1 - binomials.size()) / binomials.size();
  }
  for (std::size_t k = 0; k < orders_; ++k) {
    Word* row = table() + k * length_;
    for (std::size_t i = 1; i < binomials.size() && k + i < orders_; ++i) {
      const Word* higher = row + i * length_;
      const Word factor = binomials[i];
      for (std::size_t column = 0; column < length_; ++column)
        row[column] += factor * higher[column];
    }
  }
}

template class Differences<std::uint32_t>;
template class Differences<std::uint64_t>;

}  // namespace tfun::streams
