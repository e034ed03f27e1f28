// A function's first values, a row at a time.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/budget.h"
#include "core/program.h"
#include "series/rows.h"

namespace tfun::expansion {

struct Source {
  /// Writes f(first), f(first + 1), ... Safe to call from several threads.
  std::function<void(std::uint64_t first, Row out)> fill;
  /// A power of two: so many values take a millisecond or so.
  std::size_t row_size;
};

/// For a program from one word to one, of any width. At the inputs below 2^bits its values are
/// right mod 2^bits, which is at most 2^32.
Source source_of(const Program& program, Width bits);
/// `values` must outlive it.
Source source_of(ConstRow values);

/// The first `count` values, a power of two.
std::vector<std::uint32_t> first_values(const Source& source, std::uint64_t count,
                                        const Budget& budget);

}  // namespace tfun::expansion
