// A function's values over an array.
#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "kernel/kernel.h"
#include "kernel/parallel.h"
#include "tfun/function.h"

namespace tfun {
namespace {

template <class Word>
void evaluate_array(const Function& function, std::span<const Word> in, std::span<Word> out,
                    const Limits& limits) {
  constexpr Width word_bits = std::numeric_limits<Word>::digits;
  if (in.size() != out.size()) {
    throw InputError(
        fmt::format("there are {} inputs, and room for {} values", in.size(), out.size()));
  }
  // A function of every width is read at that of the array.
  const Function sized = function.width() == all_widths ? function.at(word_bits) : function;
  const Program& program = sized.one_word("evaluation over an array");
  if (program.width > word_bits) {
    throw InputError(fmt::format("the function has {} bits, and the array's words have {}",
                                 program.width, word_bits));
  }
  const kernel::Kernel compiled(program, static_cast<double>(in.size()));
  // Long enough to be worth a thread's start, even where memory sets the pace.
  const std::size_t chunk_size = std::size_t{1} << std::min<Width>(kernel::chunk_bits(program), 18);
  const std::uint64_t chunks = (in.size() + chunk_size - 1) / chunk_size;
  const Budget budget(limits, Budget::Work::long_by_name);
  // Chunks that run together lie far apart. As neighbours in a new array, each would have the
  // system clear the same huge page.
  const std::uint64_t lanes = kernel::worker_count(chunks, budget);
  const std::uint64_t lane_length = (chunks + lanes - 1) / lanes;
  kernel::parallel_for(
      lanes * lane_length, budget, "evaluation", [&](std::uint64_t turn, unsigned /*worker*/) {
        const std::size_t first = (turn % lanes * lane_length + turn / lanes) * chunk_size;
        if (first >= in.size()) return;
        const std::size_t count = std::min(chunk_size, in.size() - first);
        compiled.map(in.subspan(first, count), out.subspan(first, count));
      });
}

}  // namespace

void Function::evaluate(std::span<const std::uint32_t> in, std::span<std::uint32_t> out,
                        const Limits& limits) const {
  evaluate_array(*this, in, out, limits);
}

void Function::evaluate(std::span<const std::uint64_t> in, std::span<std::uint64_t> out,
                        const Limits& limits) const {
  evaluate_array(*this, in, out, limits);
}

}  // namespace tfun
