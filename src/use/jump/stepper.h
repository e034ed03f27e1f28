// Takes a state function's steps one by one, in the quickest way that its kind allows.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/budget.h"
#include "core/evaluator.h"
#include "core/modular.h"
#include "kernel/kernel.h"
#include "tfun/function.h"

namespace tfun::seek {

/// One number for each word.
using State = std::vector<Integer>;

/// `function` at a finite width, once it is known to map n words to n and to have no free
/// parameter. Otherwise throws an InputError that names `purpose`.
Function state_function(const Function& function, std::optional<Width> width,
                        std::string_view purpose);
/// How many values a word of a state function can have.
Integer word_values(const Function& function);
/// `words` as a state of `function`. Throws InputError if they are too many or too few.
State to_state(const Function& function, std::span<const Integer> words);
/// The words side by side, the first in the lowest bits.
Integer packed(const State& state, Width width);
/// Whether each pair of words agrees in its low `bits`.
bool agree(const State& a, const State& b, Width bits);

/// Holds scratch space: make one for each thread.
class Stepper {
 public:
  /// `function` comes from state_function().
  explicit Stepper(const Function& function);

  [[nodiscard]] std::size_t words() const { return words_; }
  /// Every word is below 2^bits().
  [[nodiscard]] Width bits() const { return bits_; }
  /// So many steps take about a millisecond; at least 1.
  [[nodiscard]] std::uint64_t pace() const { return pace_; }

  void step(State& state);
  void advance(State& state, std::uint64_t steps, const Budget& budget);
  /// Takes up to `most` steps, and stops after one that agrees with any of `marks` in the low
  /// `bits`. Returns the steps taken.
  std::uint64_t run_until(State& state, std::uint64_t most, std::span<const State* const> marks,
                          Width bits);

  static constexpr std::size_t max_marks = 3;

 private:
  std::size_t words_;
  Width bits_;
  std::uint64_t pace_;
  // Exactly one of the three.
  std::optional<kernel::Kernel> kernel_;
  std::optional<Evaluator> evaluator_;
  std::optional<modular::Evaluator> modular_;
};

}  // namespace tfun::seek
