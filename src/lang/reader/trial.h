// One reading of a text over one ring, with its inputs and outputs chosen.
#pragma once

#include "lang/reader/interpreter.h"

namespace tfun::lang::reader {

struct Trial {
  Program program;
  Findings findings;
  /// The declared size of the inputs; 0 if they have none.
  Width input_size = 0;
  /// The size of the outputs' type; 0 if they have none.
  Width output_size = 0;
  /// The M of a final `% M`; 0 if there is none.
  Integer final_modulus;
};

/// Runs the text again for as long as a run shows that it took the wrong names for the inputs.
/// `setup` keeps what was learnt, for the next trial.
Trial run_trial(const Unit& unit, const Dialect& dialect, Setup& setup, std::string_view variable);

}  // namespace tfun::lang::reader
