// The plain evaluator: one input at a time, at any finite width. Witnesses are checked with it.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/program.h"

namespace tfun {

/// Holds its own copy of the program and scratch space: make one for each thread.
class Evaluator {
 public:
  /// `parameters` has a value for each of the program's; one that is missing is 0.
  explicit Evaluator(Program program, const Assignment& parameters = {});
  Evaluator(Evaluator&&) noexcept;
  Evaluator& operator=(Evaluator&&) noexcept;
  ~Evaluator();

  /// The first output at one input, which is taken mod 2^width.
  Integer operator()(const Integer& x);
  /// The same, mod 2^64.
  std::uint64_t word(std::uint64_t x);
  /// Every output.
  std::vector<Integer> words(std::span<const Integer> inputs);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tfun
