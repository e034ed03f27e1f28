// States of several words, of more than 64 bits, or modulo a number: one step at a time. Most such
// generators have words of at most 128 bits, which need no big integers.
#include <algorithm>
#include <cstring>

#include "core/evaluate.h"
#include "use/stream/source.h"

namespace tfun::streams {
namespace {

__extension__ using DoubleWord = unsigned __int128;

DoubleWord to_double_word(const Integer& value) {
  return DoubleWord{low64(value >> 64)} << 64 | low64(value);
}

class DoubleWordDomain {
 public:
  using Value = DoubleWord;

  static Width bits() { return 128; }
  static Value constant(const Integer& value) { return to_double_word(value); }
  static Value low(Value a, Width bits) { return a & ((Value{1} << bits) - 1); }
  static Value word(std::uint64_t value) { return value; }
  static Value add(Value a, Value b) { return a + b; }
  static Value sub(Value a, Value b) { return a - b; }
  static Value mul(Value a, Value b) { return a * b; }
  static Value bit_and(Value a, Value b) { return a & b; }
  static Value bit_or(Value a, Value b) { return a | b; }
  static Value bit_xor(Value a, Value b) { return a ^ b; }
  static Value shl(Value a, Width amount) { return a << amount; }
  static Value shr(Value a, Width amount) { return a >> amount; }
  static Value less(Value a, Value b) { return a < b ? 1 : 0; }
  static Value equal(Value a, Value b) { return a == b ? 1 : 0; }
};

/// The state in machine words, with an interpreter for each function.
class DoubleWordSteps {
 public:
  static bool suits(const Generator& generator) {
    const auto fits = [](const Program& program) {
      return program.carrier() <= DoubleWordDomain::bits() && program.tables.empty();
    };
    return !generator.function.is_modular() && fits(generator.function.program()) &&
           (!generator.output || fits(*generator.output));
  }

  DoubleWordSteps(const Generator& generator, const seek::State& seed)
      : step_(generator.function.program(), domain_), values_(generator.values_a_step) {
    if (generator.output) output_.emplace(*generator.output, domain_);
    for (const Integer& word : seed) state_.push_back(to_double_word(word));
  }

  [[nodiscard]] seek::State state() const {
    seek::State words;
    for (const DoubleWord word : state_) {
      words.emplace_back(Integer(static_cast<std::uint64_t>(word >> 64)) << 64 |
                         static_cast<std::uint64_t>(word));
    }
    return words;
  }

  void write_next(std::byte* out, std::size_t slot) {
    step_.run(state_);
    for (std::size_t i = 0; i < state_.size(); ++i) state_[i] = step_.output(i);
    if (output_) output_->run(state_);
    for (std::size_t i = 0; i < values_; ++i) {
      const DoubleWord value = output_ ? output_->output(i) : state_[i];
      std::memcpy(out + i * slot, &value, slot);
    }
  }

 private:
  DoubleWordDomain domain_;
  Interpreter<DoubleWordDomain> step_;
  std::optional<Interpreter<DoubleWordDomain>> output_;
  std::size_t values_;
  std::vector<DoubleWord> state_;
};

class IntegerSteps {
 public:
  IntegerSteps(const Generator& generator, seek::State seed)
      : stepper_(generator.function), state_(std::move(seed)) {
    if (generator.output) output_.emplace(*generator.output);
  }

  [[nodiscard]] seek::State state() const { return state_; }

  void write_next(std::byte* out, std::size_t slot) {
    stepper_.step(state_);
    for (const Integer& value : output_ ? output_->words(state_) : state_) {
      std::fill_n(out, slot, std::byte{0});
      mpz_export(out, nullptr, -1, 1, 0, 0, value.get_mpz_t());
      out += slot;
    }
  }

 private:
  seek::Stepper stepper_;
  std::optional<Evaluator> output_;
  seek::State state_;
};

template <class Steps>
class WideSource final : public Source {
 public:
  WideSource(const Plan& plan, const seek::State& seed)
      : plan_(plan), steps_(plan.generator, seed) {}

  void write(std::byte* out, std::size_t steps, std::size_t slot) override {
    for (std::size_t i = 0; i < steps; ++i) {
      if (i % 32 == 0) plan_.budget.enforce("the stream");
      steps_.write_next(out + i * slot * plan_.generator.values_a_step, slot);
    }
  }

  [[nodiscard]] std::uint64_t least_share() const override { return plan_.steps_worth_a_jump(); }

  [[nodiscard]] std::unique_ptr<Source> ahead(std::uint64_t steps) const override {
    return std::make_unique<WideSource>(plan_, plan_.jump(steps_.state(), steps));
  }

 private:
  const Plan& plan_;
  Steps steps_;
};

}  // namespace

std::unique_ptr<Source> wide_source(const Plan& plan, const seek::State& seed) {
  if (DoubleWordSteps::suits(plan.generator)) {
    return std::make_unique<WideSource<DoubleWordSteps>>(plan, seed);
  }
  return std::make_unique<WideSource<IntegerSteps>>(plan, seed);
}

}  // namespace tfun::streams
