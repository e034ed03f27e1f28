// A state function and an output function, checked and fitted to each other.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tfun/stream.h"
#include "use/jump/stepper.h"

namespace tfun::streams {

struct Generator {
  /// Throws InputError if the two do not fit.
  Generator(const Function& state_function, const StreamOptions& options);

  /// Whether one machine word goes to one, in both functions.
  [[nodiscard]] bool is_one_word() const;

  Function function;
  Width state_bits;
  Width value_bits;
  std::size_t values_a_step;
  /// Simplified, with its outputs cut to value_bits. Nothing if the values are the states.
  std::optional<Program> output;
};

std::vector<std::string> warnings(const Generator& generator, const seek::State& seed,
                                  const Budget& budget);

}  // namespace tfun::streams
