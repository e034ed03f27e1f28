// An inverse, as a sequence of stages. A Program has no loops, and some steps need one.
#pragma once

#include <span>
#include <vector>

#include "core/program.h"

namespace tfun {

/// Takes a word y to a word x.
struct Stage {
  enum class Kind {
    /// x = program(y).
    formula,
    /// program(x) = y. From any start, x ^= program(x) ^ y gets there in `rounds` rounds.
    iteration,
    /// program(x) = y, and no better way to x is known than a search.
    search,
  };
  Kind kind = Kind::formula;
  /// From one word to one.
  Program program{};
  Width rounds = 0;
};

bool all_formulas(std::span<const Stage> stages);

/// The same stages, with each run of formulas joined into one.
std::vector<Stage> joined_formulas(std::span<const Stage> stages);

/// The stages, of which there is at least one, as one simplified program. Throws OutOfBudget for a
/// search, or past max_operations.
Program unrolled(std::span<const Stage> stages);

}  // namespace tfun
