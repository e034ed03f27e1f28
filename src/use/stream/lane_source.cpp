// A state function that is affine over GF(2), on several words of at most 64 bits. (For one, the
// serial machine code is quicker than putting the lanes' values in order.) A block of the stream is
// cut into consecutive runs, one for each SIMD lane, and the lanes step side by side. Between
// blocks each lane leaps over the runs of the others, by one power of the function's matrix.
#include <algorithm>
#include <array>

#include "core/builder.h"
#include "prove/affine.h"
#include "use/stream/source.h"

namespace tfun::streams {
namespace {

/// Enough lanes to hide the cost of a call to the kernel, and runs long enough to hide a leap's.
constexpr std::size_t lane_count = 64;
constexpr std::size_t run_steps = 2048;
constexpr std::size_t block_steps = lane_count * run_steps;
/// So many steps of a lane fill a cache line, and are moved into the block together.
constexpr std::size_t tile_steps = 8;
/// Beyond this a leap costs more than the run before it.
constexpr Width widest_leaping_state = 1024;

/// The next state's words, and then the values.
Program step_and_output(const Generator& generator) {
  const Program& step = generator.function.program();
  Builder builder(step.width);
  std::vector<NodeId> words;
  words.reserve(step.inputs.size());
  for (const std::string& name : step.inputs) words.push_back(builder.input(name));
  words = builder.call(step, words);
  const std::vector<NodeId> values =
      generator.output ? builder.call(*generator.output, words) : words;
  words.insert(words.end(), values.begin(), values.end());
  return builder.finish(words);
}

prove::AffineMap iterated(const Plan& plan, const BitMatrix& matrix, std::uint64_t steps) {
  const seek::State zero(plan.generator.function.inputs().size());
  return {matrix.power(steps), seek::packed(plan.jump(zero, steps), plan.generator.state_bits)};
}

struct LaneMaps {
  kernel::Kernel step;
  prove::AffineMap over_one_run;
  prove::AffineMap over_the_other_runs;
};

class LaneSource final : public Source {
 public:
  LaneSource(const Plan& plan, std::shared_ptr<const LaneMaps> maps, const seek::State& seed)
      : plan_(plan), maps_(std::move(maps)), words_(seed.size()), block_start_(seed) {}

  void write(std::byte* out, std::size_t steps, std::size_t slot) override {
    const std::size_t values = plan_.generator.values_a_step;
    while (steps > 0) {
      if (block_.empty() || used_ == block_steps) next_block();
      const std::size_t count = std::min(steps, block_steps - used_);
      pack<std::uint64_t>(std::span(block_).subspan(used_ * values, count * values), out, slot);
      out += count * values * slot;
      used_ += count;
      steps -= count;
    }
  }

  [[nodiscard]] std::uint64_t least_share() const override { return 4 * block_steps; }

  [[nodiscard]] std::unique_ptr<Source> ahead(std::uint64_t steps) const override {
    return std::make_unique<LaneSource>(plan_, maps_, plan_.jump(block_start_, used_ + steps));
  }

 private:
  using Lanes = std::array<std::uint64_t, lane_count>;

  [[nodiscard]] seek::State state_in(std::size_t lane) const {
    seek::State state;
    for (const Lanes& word : words_) state.emplace_back(word[lane]);
    return state;
  }

  void set_lane(std::size_t lane, Integer bits) {
    for (Lanes& word : words_) {
      word[lane] = low64(bits) & mask64(plan_.generator.state_bits);
      bits >>= plan_.generator.state_bits;
    }
  }

  void place_lanes() {
    const Width width = plan_.generator.state_bits;
    Integer bits = seek::packed(block_start_, width);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      if (block_.empty()) {
        set_lane(lane, bits);
        bits = maps_->over_one_run(bits);
      } else {
        set_lane(lane, maps_->over_the_other_runs(seek::packed(state_in(lane), width)));
      }
    }
    block_start_ = state_in(0);
  }

  void next_block() {
    plan_.budget.enforce("the stream");
    place_lanes();
    const std::size_t values = plan_.generator.values_a_step;
    block_.resize(block_steps * values);
    used_ = 0;
    std::vector<Lanes> spare(words_.size());
    std::vector<Lanes> tile(tile_steps * values);
    std::vector<const std::uint64_t*> inputs(words_.size());
    std::vector<std::uint64_t*> outputs(words_.size() + values);
    for (std::size_t first = 0; first < run_steps; first += tile_steps) {
      for (std::size_t step = 0; step < tile_steps; ++step, words_.swap(spare)) {
        for (std::size_t i = 0; i < words_.size(); ++i) {
          inputs[i] = words_[i].data();
          outputs[i] = spare[i].data();
        }
        for (std::size_t i = 0; i < values; ++i) {
          outputs[words_.size() + i] = tile[step * values + i].data();
        }
        maps_->step.map(inputs, outputs, lane_count);
      }
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        std::uint64_t* to = &block_[(lane * run_steps + first) * values];
        for (const Lanes& row : tile) *to++ = row[lane];
      }
    }
  }

  const Plan& plan_;
  std::shared_ptr<const LaneMaps> maps_;
  std::vector<Lanes> words_;
  /// The state before the block's first step.
  seek::State block_start_;
  std::vector<std::uint64_t> block_;
  std::size_t used_ = 0;
};

}  // namespace

std::unique_ptr<Source> lane_source(const Plan& plan, const seek::State& seed,
                                    std::uint64_t taken) {
  const Generator& generator = plan.generator;
  if (generator.function.is_modular() || generator.is_one_word() || generator.state_bits > 64 ||
      generator.state_bits * seed.size() > widest_leaping_state ||
      plan.jumper().method() != "gf2") {
    return nullptr;
  }
  const BitMatrix matrix =
      prove::affine_map(generator.function.program(), plan.budget).value().matrix;
  auto maps = std::make_shared<const LaneMaps>(
      LaneMaps{kernel::Kernel(step_and_output(generator), block_steps),
               iterated(plan, matrix, run_steps), iterated(plan, matrix, block_steps - run_steps)});
  return std::make_unique<LaneSource>(plan, std::move(maps), plan.jump(seed, taken));
}

}  // namespace tfun::streams
