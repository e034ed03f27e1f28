// The values at x + j * 2^i, for j < 8, serve the levels i, i + 1 and i + 2 at once. So w levels
// take 8/7 * 2^w evaluations, and not twice 2^w. One step of that sweep is itself written as a
// program, from x and the running sums to the next x and the new sums, and the kernel iterates it
// with all of them in registers.
#include "prove/sweep/level_sums.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

#include "core/builder.h"
#include "core/simplify.h"

namespace tfun::prove::sweep {
namespace {

/// Below this level there is too little work to pay for a loop of its own.
constexpr Width first_fused_level = 14;
/// Above this size, comparing the values costs nothing beside computing them.
constexpr std::size_t largest_fused_program = 1024;
constexpr std::size_t fused_lanes = 256;

bool is_fused(const Program& program, Width level) {
  return level >= first_fused_level && program.nodes.size() <= largest_fused_program;
}

/// Its words are x, then each level's AND of flips if they are wanted, then each level's parity.
class StepWriter {
 public:
  StepWriter(const Program& narrowed, const Group& group)
      // No input reaches 2^end, so a whole lane changes no low bit, and needs no masks.
      : group_(group), f_(narrowed.at(group.end <= 32 ? 32 : 64)), b_(f_.width), x_(b_.input("x")) {
    for (Width level = group.first; group.flips && level < group.end; ++level) {
      flips_.push_back(b_.input(fmt::format("flips{}", level)));
    }
    for (Width level = group.first; group.parities && level < group.end; ++level) {
      parities_.push_back(b_.input(fmt::format("parity{}", level)));
    }
  }

  Program write() && {
    value_at(0, group_.first);
    std::vector<NodeId> words{b_.add(x_, b_.number(1))};
    words.insert(words.end(), flips_.begin(), flips_.end());
    words.insert(words.end(), parities_.begin(), parities_.end());
    return b_.finish(words);
  }

 private:
  /// f(x + offset), with the pairs that branch off it from `level` up added to the sums. Depth
  /// first, so that few values wait in registers for their partners.
  NodeId value_at(std::uint64_t offset, Width level) {
    if (level == group_.end) {
      return b_.call(f_, std::array{b_.add(x_, b_.constant(Integer(offset)))}).front();
    }
    const NodeId lower = value_at(offset, level + 1);
    const NodeId upper = value_at(offset + two_to(level), level + 1);
    const Width k = level - group_.first;
    if (group_.flips) flips_[k] = b_.bit_and(flips_[k], b_.bit_xor(lower, upper));
    if (group_.parities) parities_[k] = b_.bit_xor(parities_[k], lower);
    return lower;
  }

  Group group_;
  Program f_;
  Builder b_;
  NodeId x_;
  std::vector<NodeId> flips_;
  std::vector<NodeId> parities_;
};

class GroupSweep {
 public:
  GroupSweep(const Program& program, const Group& group)
      : group_(group), narrowed_(simplify(program.at(group.end))), f_(narrowed_) {
    Width bits = kernel::chunk_bits(narrowed_);
    if (is_fused(program, group.first)) {
      const Program step = StepWriter(narrowed_, group).write();
      words_ = step.inputs.size();
      bits = std::max<Width>(kernel::chunk_bits(step) + 2, 10);
      // Each of these steps is several evaluations, and a short tape's code is quickly made.
      step_.emplace(step, std::ldexp(1, static_cast<int>(group.end) - 2));
    }
    chunk_size_ = two_to(std::min(bits, group.first));
  }

  [[nodiscard]] std::uint64_t chunk_size() const { return chunk_size_; }

  [[nodiscard]] LevelSums sum(std::uint64_t first, std::uint64_t count) const {
    return step_ ? sum_fused(*step_, first, count) : sum_plainly(first, count);
  }

  [[nodiscard]] LevelSums sum_plainly(std::uint64_t first, std::uint64_t count) const {
    const std::uint64_t bit = two_to(group_.first);
    const PairScan scan = scan_pairs(f_, {group_.first, bit, bit}, first, count);
    return {!scan.failure, scan.failure.value_or(0), scan.sum & bit};
  }

  [[nodiscard]] double seconds_per_input() const {
    const std::uint64_t count = step_ ? std::max(chunk_size_ / 8, fused_lanes) : chunk_size_;
    // A plain scan would end at a failure, so it is its evaluations that are timed.
    if (!step_) return 2 * seconds_per_value(f_, std::bit_width(count) - 1);
    return measure_seconds([&] { static_cast<void>(sum(0, count)); }) / static_cast<double>(count);
  }

 private:
  [[nodiscard]] LevelSums sum_fused(const kernel::Kernel& step, std::uint64_t first,
                                    std::uint64_t count) const {
    using Row = std::array<std::uint64_t, fused_lanes>;
    const Width levels = group_.end - group_.first;
    const Width flip_rows = group_.flips ? levels : 0;
    const std::uint64_t steps = count / fused_lanes;
    std::vector<Row> rows(words_);
    for (std::size_t lane = 0; lane < fused_lanes; ++lane) rows[0][lane] = first + lane * steps;
    for (Width k = 0; k < flip_rows; ++k) rows[1 + k].fill(~std::uint64_t{0});
    std::vector<std::uint64_t*> words;
    words.reserve(rows.size());
    for (Row& row : rows) words.push_back(row.data());
    step.advance(words, fused_lanes, steps);

    LevelSums sums;
    for (Width k = 0; k < levels; ++k) {
      const std::uint64_t bit = two_to(group_.first + k);
      const auto fold = [&](const Row& row, std::uint64_t start, auto operation) {
        return std::accumulate(row.begin(), row.end(), start, operation) & bit;
      };
      if (group_.flips && fold(rows[1 + k], bit, std::bit_and()) == 0) sums.flips = false;
      if (group_.parities) sums.parities |= fold(rows[1 + flip_rows + k], 0, std::bit_xor());
    }
    return sums;
  }

  Group group_;
  Program narrowed_;
  kernel::Kernel f_;
  std::optional<kernel::Kernel> step_;
  std::size_t words_ = 0;
  std::uint64_t chunk_size_ = 0;
};

}  // namespace

Width largest_group(const Program& program, Width first) {
  return is_fused(program, first) ? 3 : 1;
}

LevelSums sum_levels(const Program& program, const Group& group, kernel::Jobs& jobs) {
  // A tally is the least chunk in which a bit does not flip, and the parities.
  constexpr std::uint64_t none = ~std::uint64_t{0};
  const GroupSweep sweep(program, group);
  const std::uint64_t size = sweep.chunk_size();
  const std::uint64_t chunks = two_to(group.first) / size;
  const kernel::Tally tally = jobs.run({
      .task = fmt::format("the sweep of width {}", group.end),
      .key = fmt::format("levels {} to {}{}{}", group.first, group.end,
                         group.flips ? ", flips" : "", group.parities ? ", parities" : ""),
      .chunks = chunks,
      .work =
          [&](std::uint64_t chunk, unsigned /*worker*/) {
            const LevelSums sums = sweep.sum(chunk * size, size);
            return kernel::Tally{sums.flips ? none : chunk, sums.parities};
          },
      .merge =
          [](kernel::Tally& total, const kernel::Tally& part) {
            keep_least(total, part);
            total[1] ^= part[1];
          },
      .settled = [](const kernel::Tally& total) { return total[0] != none; },
      .chunk_seconds = chunks > 4 ? sweep.seconds_per_input() * static_cast<double>(size) : 0,
  });
  if (tally[0] == none) return {.parities = tally[1]};
  if (group.end > group.first + 1) return {.flips = false};
  return sweep.sum_plainly(tally[0] * size, size);
}

double seconds_per_input(const Program& program, const Group& group) {
  return GroupSweep(program, group).seconds_per_input();
}

}  // namespace tfun::prove::sweep
