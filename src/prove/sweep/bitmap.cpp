// Whether any function is a permutation, by marking each of its values in a bitmap.
//
// The values may be cut into slices, by their top bits. Each slice is a pass over all inputs with a
// bitmap of its own, so slices bound the memory, and are what ranks share and checkpoints record.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "kernel/parallel.h"
#include "prove/probe.h"
#include "prove/sweep/common.h"
#include "prove/sweep/marker.h"
#include "prove/techniques.h"

namespace tfun::prove {
namespace sweep {
namespace {

constexpr Width widest_bitmap = 48;
/// Below this width the sweep takes no longer than sampling, and is never cut for ranks.
constexpr Width narrowest_long_sweep = 24;
/// Under a checkpoint the slices must not depend on the ranks, and a kill loses at most one each.
constexpr Width checkpointed_slice_bits = 3;
constexpr Width most_rank_slice_bits = 6;

using Collision = std::array<std::uint64_t, 2>;

/// The least input from `first` on whose value is `y`. There must be one.
std::uint64_t next_preimage(const Program& program, const kernel::Kernel& f, std::uint64_t y,
                            std::uint64_t first, const Budget& budget) {
  const Width bits = std::min(kernel::chunk_bits(program), program.width);
  const std::uint64_t end = two_to(program.width);
  const auto search = [&](std::uint64_t chunk) {
    std::array<std::uint64_t, block_words> block;
    const std::uint64_t from = first + (chunk << bits);
    const std::uint64_t to = std::min(from + two_to(bits), end);
    for (std::uint64_t x = from; x < to; x += block_words) {
      const std::span values(block.data(), std::min(block_words, to - x));
      f.range(x, values);
      const auto found = std::find(values.begin(), values.end(), y);
      if (found != values.end()) return x + (found - values.begin());
    }
    return end;
  };
  const std::uint64_t x = search(kernel::parallel_find(
      end >> bits, budget, "the search for the two inputs",
      [&](std::uint64_t chunk, unsigned /*worker*/) { return search(chunk) != end; }));
  if (x == end) throw std::logic_error("a value that was marked twice has no second preimage");
  return x;
}

/// There are 2^this slices.
Width count_slice_bits(Width width, unsigned ranks, const Budget& budget) {
  Width bits = 0;
  if (width >= narrowest_long_sweep) {
    bits = budget.limits().checkpoint.empty()
               ? std::min<Width>(std::bit_width(ranks - 1), most_rank_slice_bits)
               : checkpointed_slice_bits;
  }
  while (
      width - bits > Marker::partition_bits &&
      (width - bits > Marker::most_bits || Marker::bytes(width - bits, budget) > budget.memory())) {
    ++bits;
  }
  return bits;
}

std::optional<Collision> find_collision(const Program& program, const Budget& budget) {
  kernel::Jobs jobs(budget, program, job_settings);
  const Width width = program.width;
  const kernel::Kernel f(program, std::ldexp(1, static_cast<int>(width)));
  if (width >= narrowest_long_sweep) {
    // A function that loses a fair share of its values repeats one within 2^(w/2) or so inputs.
    const Width bits = std::min({width / 2 + 3, kernel::chunk_bits(program) + 4, Width{19}});
    if (const std::optional<Witness> witness = probe_collision(program, bits, budget)) {
      return Collision{low64(witness->x.front()), low64(witness->y.front())};
    }
  }
  if (width > widest_bitmap) throw OutOfBudget(too_wide("sweep", "the sweep", width).reason);

  const Width slice_bits = jobs.agree(count_slice_bits(width, jobs.ranks(), budget));
  const Width value_bits = width - slice_bits;
  if (const std::uint64_t bytes = Marker::bytes(value_bits, budget); bytes > budget.memory()) {
    throw OutOfBudget(fmt::format("the sweep needs {}, more than --memory allows",
                                  describe_bytes(static_cast<double>(bytes))));
  }
  const Width chunk_bits = kernel::chunk_bits(program);
  const double per_input = width > chunk_bits ? 2 * seconds_per_value(f, chunk_bits) : 0;
  // Made when the first slice starts, so that a sweep which is refused takes no memory.
  std::optional<Marker> marker;
  const kernel::Tally repeated = jobs.run({
      .task = "the sweep",
      .key = fmt::format("bitmap in 2^{} slices", slice_bits),
      .chunks = two_to(slice_bits),
      .work =
          [&](std::uint64_t slice, unsigned /*worker*/) {
            if (!marker) marker.emplace(program, f, value_bits, budget);
            const std::optional<std::uint64_t> y = marker->least_repeated(slice);
            return y ? kernel::Tally{*y} : kernel::Tally{};
          },
      .merge = keep_least,
      .settled = [](const kernel::Tally& /*repeated*/) { return true; },
      .chunk_seconds = std::ldexp(per_input, static_cast<int>(width)) + Marker::seconds(value_bits),
      .threaded_chunks = true,
  });
  if (repeated.empty()) return std::nullopt;
  const std::uint64_t x = next_preimage(program, f, repeated.front(), 0, budget);
  return Collision{x, next_preimage(program, f, repeated.front(), x + 1, budget)};
}

}  // namespace
}  // namespace sweep

Finding permutation_by_sweep(const Program& program, const Budget& budget) {
  if (program.width > 64) return sweep::too_wide("sweep", "the sweep", program.width);
  try {
    const std::optional<sweep::Collision> collision = sweep::find_collision(program, budget);
    if (!collision) {
      return {.verdict = Verdict::yes,
              .method = "sweep",
              .explanation = {
                  fmt::format("each of the 2^{} inputs has a value of its own", program.width)}};
    }
    const auto [x, y] = *collision;
    return {.verdict = Verdict::no,
            .method = "sweep",
            .witness = Witness{.width = program.width, .x = {x}, .y = {y}},
            .explanation = {fmt::format("{:#x} and {:#x} have the same value", x, y)}};
  } catch (const OutOfBudget& error) {
    return sweep::undecided("sweep", error.what());
  }
}

}  // namespace tfun::prove
