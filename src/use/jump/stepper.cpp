#include "use/jump/stepper.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "use/requirements.h"

namespace tfun::seek {
namespace {

std::uint64_t steps_in_a_millisecond(const Program& program, Width bits, bool compiled) {
  const double limbs = std::ceil(bits / 64.0);
  const double nanoseconds_a_node = compiled ? 1 : 40 + 2 * std::pow(limbs, 1.6);
  return 1 + static_cast<std::uint64_t>(1e6 / nanoseconds_a_node /
                                        static_cast<double>(program.nodes.size()));
}

std::uint64_t run_word_until(const kernel::Kernel& kernel, std::uint64_t& x, std::uint64_t most,
                             const std::array<std::uint64_t, Stepper::max_marks>& marks,
                             std::uint64_t compared) {
  std::array<std::uint64_t, 512> block;
  std::uint64_t taken = 0;
  while (taken < most) {
    const std::span states(block.data(), std::min<std::uint64_t>(block.size(), most - taken));
    kernel.orbit(x, states);
    const auto met = std::find_if(states.begin(), states.end(), [&](std::uint64_t state) {
      state &= compared;
      return state == marks[0] || state == marks[1] || state == marks[2];
    });
    if (met != states.end()) {
      x = *met;
      return taken + (met - states.begin()) + 1;
    }
    x = states.back();
    taken += states.size();
  }
  return taken;
}

}  // namespace

Function state_function(const Function& function, std::optional<Width> width,
                        std::string_view purpose) {
  Function finite = function.at_finite(width);
  if (finite.inputs().size() != finite.output_count()) {
    throw InputError(
        fmt::format("{} needs as many words out as in, and this function maps {} to {}", purpose,
                    finite.inputs().size(), finite.output_count()));
  }
  require_no_parameters(finite.written(), purpose);
  return finite;
}

Integer word_values(const Function& function) {
  return function.is_modular() ? modular::modulus_of(function.written())
                               : power_of_two(function.width());
}

State to_state(const Function& function, std::span<const Integer> words) {
  if (words.size() != function.inputs().size()) {
    throw InputError(fmt::format("the state takes one number a word: {}, not {}",
                                 function.inputs().size(), words.size()));
  }
  const Integer values = word_values(function);
  State state;
  for (const Integer& word : words) state.push_back(modular::reduced(word, values));
  return state;
}

Integer packed(const State& state, Width width) {
  Integer bits;
  for (auto word = state.rbegin(); word != state.rend(); ++word) bits = bits << width | *word;
  return bits;
}

bool agree(const State& a, const State& b, Width bits) {
  return std::equal(a.begin(), a.end(), b.begin(), [&](const Integer& x, const Integer& y) {
    return mpz_congruent_2exp_p(x.get_mpz_t(), y.get_mpz_t(), bits) != 0;
  });
}

Stepper::Stepper(const Function& function)
    : words_(function.inputs().size()), bits_(bit_length(word_values(function) - 1)) {
  if (function.is_modular()) {
    modular_.emplace(function.written(), word_values(function));
  } else if (words_ == 1 && bits_ <= 64) {
    kernel_.emplace(function.program());
  } else {
    evaluator_.emplace(function.program());
  }
  pace_ = steps_in_a_millisecond(function.written(), bits_, kernel_.has_value());
}

void Stepper::step(State& state) {
  if (kernel_) {
    state[0] = kernel_->iterate(low64(state[0]), 1);
  } else if (evaluator_) {
    state = evaluator_->words(state);
  } else if (modular_) {
    state = modular_->words(state);
  }
}

void Stepper::advance(State& state, std::uint64_t steps, const Budget& budget) {
  while (steps > 0) {
    budget.enforce("walking along the orbit");
    const std::uint64_t now = std::min(steps, pace_);
    if (kernel_) {
      state[0] = kernel_->iterate(low64(state[0]), now);
    } else {
      for (std::uint64_t i = 0; i < now; ++i) step(state);
    }
    steps -= now;
  }
}

std::uint64_t Stepper::run_until(State& state, std::uint64_t most,
                                 std::span<const State* const> marks, Width bits) {
  if (kernel_) {
    std::array<std::uint64_t, max_marks> words{};
    for (std::size_t i = 0; i < max_marks; ++i) {
      words[i] = low64(marks[i % marks.size()]->front()) & mask64(bits);
    }
    std::uint64_t x = low64(state[0]);
    const std::uint64_t taken = run_word_until(*kernel_, x, most, words, mask64(bits));
    state[0] = x;
    return taken;
  }
  const auto is_met = [&](const State* mark) { return agree(state, *mark, bits); };
  for (std::uint64_t taken = 1; taken <= most; ++taken) {
    step(state);
    if (std::any_of(marks.begin(), marks.end(), is_met)) return taken;
  }
  return most;
}

}  // namespace tfun::seek
