#include "series/source.h"

#include <algorithm>
#include <bit>

#include "core/evaluator.h"
#include "core/simplify.h"
#include "kernel/kernel.h"
#include "kernel/parallel.h"

namespace tfun::expansion {
namespace {

/// Two such rows stay in the first-level cache.
constexpr std::size_t longest_row = 4096;
constexpr std::size_t shortest_row = 4;

std::size_t row_size_for(std::size_t operations) {
  return std::clamp(std::bit_floor((std::size_t{1} << 24) / operations), shortest_row, longest_row);
}

}  // namespace

Source source_of(const Program& program, Width bits) {
  // A T-function's low bits are had at their own width, where they cost less.
  const bool narrows = program.width != bits && program.is_t_by_syntax();
  Program chosen = narrows ? simplify(program.at(bits)) : program;
  const std::size_t limbs = chosen.carrier() / 64 + 1;
  const std::size_t row_size = row_size_for(chosen.nodes.size() * limbs * limbs);
  if (chosen.width > 64) {
    return {[wide = std::move(chosen)](std::uint64_t first, Row out) {
              Evaluator f(wide);
              for (std::uint32_t& word : out) word = static_cast<std::uint32_t>(f.word(first++));
            },
            row_size};
  }
  const kernel::Kernel compiled(chosen);
  if (chosen.width <= 32) {
    return {[compiled](std::uint64_t first, Row out) { compiled.range(first, out); }, row_size};
  }
  return {[compiled](std::uint64_t first, Row out) {
            std::vector<std::uint64_t> words(out.size());
            compiled.range(first, std::span(words));
            std::copy(words.begin(), words.end(), out.begin());
          },
          row_size};
}

Source source_of(ConstRow values) {
  return {[values](std::uint64_t first, Row out) {
            std::copy_n(&values[first], out.size(), out.begin());
          },
          longest_row};
}

std::vector<std::uint32_t> first_values(const Source& source, std::uint64_t count,
                                        const Budget& budget) {
  std::vector<std::uint32_t> values(count);
  const std::size_t size = std::min<std::uint64_t>(count, source.row_size);
  kernel::parallel_for(count / size, budget, "evaluation",
                       [&](std::uint64_t row, unsigned /*worker*/) {
                         source.fill(row * size, Row(values).subspan(row * size, size));
                       });
  return values;
}

}  // namespace tfun::expansion
