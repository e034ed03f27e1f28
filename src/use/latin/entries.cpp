// A row or a column is a permutation of one word, so division is its inverse.
#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

#include "core/budget.h"
#include "core/builder.h"
#include "core/evaluator.h"
#include "kernel/kernel.h"
#include "tfun/invert.h"
#include "tfun/latin.h"

namespace tfun {
namespace latin {
namespace {

enum class Fixed { row, column };

Function line_of(const Function& square, Fixed fixed, const Integer& index) {
  Builder builder(square.width());
  std::array cell{builder.constant(low_bits(index, square.width())), builder.input("x")};
  if (fixed == Fixed::column) std::swap(cell[0], cell[1]);
  return {builder.finish(builder.call(square.program(), cell)), square.read_as()};
}

/// Each row in turn, of a square whose order is small enough to go through.
class RowMaker {
 public:
  explicit RowMaker(const Program& square)
      : plain_(square), rows_(std::size_t{1} << square.width), columns_(rows_), entries_(rows_) {
    if (square.carrier() <= 64) code_.emplace(square);
    std::iota(columns_.begin(), columns_.end(), 0);
  }

  const std::vector<std::uint64_t>& operator()(std::uint64_t x) {
    if (code_) {
      std::fill(rows_.begin(), rows_.end(), x);
      code_->map(std::array<const std::uint64_t*, 2>{rows_.data(), columns_.data()},
                 std::array{entries_.data()}, entries_.size());
      return entries_;
    }
    for (const std::uint64_t y : columns_) {
      entries_[y] = low64(plain_.words(std::array<Integer, 2>{x, y}).front());
    }
    return entries_;
  }

 private:
  Evaluator plain_;
  std::optional<kernel::Kernel> code_;
  std::vector<std::uint64_t> rows_;
  std::vector<std::uint64_t> columns_;
  std::vector<std::uint64_t> entries_;
};

}  // namespace
}  // namespace latin

Integer LatinSquare::operator()(const Integer& x, const Integer& y) const {
  return function_(std::array{x, y}).front();
}

std::vector<Integer> LatinSquare::row(const Integer& x, const Integer& first,
                                      std::optional<std::uint64_t> count,
                                      const Limits& limits) const {
  const Budget budget(limits);
  Integer y = low_bits(first, width());
  Integer size = order() - y;
  if (count && size > *count) size = *count;
  // A number, its limbs, and the allocator's share; and as much again for whoever prints it.
  const double bytes_an_entry = 2 * (sizeof(Integer) + 32 + width() / 8.0);
  budget.require_memory(
      bit_length(size) > 1000 ? HUGE_VAL : size.get_d() * bytes_an_entry,
      count ? "that part of the row" : "the whole row (--count asks for a part of it)");
  Evaluator entry(latin::line_of(function_, latin::Fixed::row, x).program());
  std::vector<Integer> entries(size.get_ui());
  for (Integer& place : entries) {
    budget.enforce("computing the row");
    place = entry(y);
    ++y;
  }
  return entries;
}

Integer LatinSquare::left_divide(const Integer& x, const Integer& z, const Limits& limits) const {
  return Inverse(latin::line_of(function_, latin::Fixed::row, x), {.limits = limits})(z, limits);
}

Integer LatinSquare::right_divide(const Integer& z, const Integer& y, const Limits& limits) const {
  return Inverse(latin::line_of(function_, latin::Fixed::column, y), {.limits = limits})(z, limits);
}

std::string LatinSquare::csv(const Limits& limits) const {
  const Budget budget(limits);
  const double cell_bytes = std::ceil(width() * std::log10(2.0)) + 1;
  const double bytes = std::exp2(2.0 * width()) * cell_bytes;
  budget.require_memory(bytes, fmt::format("the whole square of order 2^{}", width()));
  std::string text;
  text.reserve(static_cast<std::size_t>(bytes));
  latin::RowMaker row_at(function_.program());
  for (std::uint64_t x = 0; x >> width() == 0; ++x) {
    budget.enforce("writing out the square");
    for (const std::uint64_t entry : row_at(x)) {
      std::array<char, 20> digits{};
      text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), entry).ptr);
      text += ',';
    }
    text.back() = '\n';
  }
  return text;
}

}  // namespace tfun
