// The engine keeps a block of states with their outputs. A short seek moves within the block.
#include "tfun/engine.h"

#include <fmt/core.h>

#include "tfun/jump.h"
#include "use/stream/generator.h"

namespace tfun::detail {
namespace {

streams::Generator engine_generator(const Function& function, Width bits,
                                    const EngineOptions& options) {
  StreamOptions wanted{.output = options.output, .width = options.width};
  if (options.output) {
    wanted.output_bits = bits;
  } else if (!options.width && function.width() == all_widths) {
    wanted.width = bits;
  }
  streams::Generator generator(function, wanted);
  if (!generator.is_one_word()) {
    throw InputError(
        "an Engine needs one binary word of at most 64 bits; a Stream takes any state");
  }
  const Width declared = generator.output ? generator.output->result_bits : 0;
  if (generator.value_bits != bits || (declared != 0 && declared < bits)) {
    throw InputError(fmt::format(
        "the values have {} bits, and the engine's Word has {}: give a width or an output function",
        declared != 0 ? declared : generator.value_bits, bits));
  }
  return generator;
}

}  // namespace

struct EngineCore::Shared {
  Jumper jumper;
  kernel::Kernel step;
  std::optional<kernel::Kernel> output;
  /// Equal for engines that compute alike.
  std::string identity;
};

EngineCore::EngineCore(const Function& function, std::uint64_t seed, Width bits,
                       const EngineOptions& options) {
  const streams::Generator generator = engine_generator(function, bits, options);
  shared_ = std::make_shared<const Shared>(Shared{
      Jumper(generator.function, {.limits = options.limits}),
      kernel::Kernel(generator.function.program()), std::optional<kernel::Kernel>(generator.output),
      fmt::format("{}\n{}\n{}", generator.state_bits, generator.function.read_as(),
                  options.output ? options.output->read_as() : "")});
  this->seed(seed);
}

void EngineCore::seed(std::uint64_t state) {
  states_[0] = state & mask64(shared_->jumper.function().width());
  used_ = filled_ = 0;
}

void EngineCore::refill() {
  states_[0] = state();
  // Start small after a seek, in case another follows at once.
  filled_ = std::min(block, 4 * filled_ + 4);
  used_ = 0;
  const std::span states = std::span(states_).subspan(1, filled_);
  shared_->step.orbit(states_[0], states);
  if (shared_->output) {
    shared_->output->map(states, std::span(values_).first(filled_));
  } else {
    std::copy(states.begin(), states.end(), values_.begin());
  }
}

void EngineCore::discard(std::uint64_t steps) {
  if (steps <= filled_ - used_) {
    used_ += steps;
  } else {
    seed(shared_->jumper.advance(state(), steps));
  }
}

void EngineCore::back(std::uint64_t steps) {
  // Also within the block, so that a function that is no permutation is always refused.
  seed(low64(shared_->jumper.jump(state(), -Integer(steps))));
}

std::uint64_t EngineCore::distance(const EngineCore& to) const {
  if (!has_functions_of(to)) throw InputError("the two engines have different functions");
  return low64(shared_->jumper.distance(state(), to.state()));
}

bool EngineCore::has_functions_of(const EngineCore& other) const {
  return shared_->identity == other.shared_->identity;
}

}  // namespace tfun::detail
