// The inner loops of the transforms, on rows of 32-bit words, in the machine's best SIMD.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace tfun::expansion {

using Row = std::span<std::uint32_t>;
using ConstRow = std::span<const std::uint32_t>;

/// The OR, the AND and the sum of a row's words.
struct Tally {
  std::uint32_t any = 0;
  std::uint32_t all = ~std::uint32_t{0};
  std::uint32_t sum = 0;
};

Tally tally(ConstRow row);

/// row[i] = (row[i] - other[i]) & mask, or the same with a sum.
void subtract_row(Row row, const std::uint32_t* other, std::uint32_t mask);
void add_row(Row row, const std::uint32_t* other, std::uint32_t mask);

/// Adds factors[t] times the row that lies t + 1 rows before this one, for each t; or subtracts.
void add_earlier_rows(Row row, ConstRow factors, bool subtract);

/// The Möbius transform down each column of 2^bits rows, which start `stride` words apart and of
/// which `row` is the first. Its length is a multiple of 16.
void moebius_columns(Row row, std::size_t stride, unsigned bits);
/// The Möbius transform of a row whose length is a power of two, each word then masked.
void moebius_row(Row row, std::uint32_t mask);

}  // namespace tfun::expansion
