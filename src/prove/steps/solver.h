// Decides a program step by step: tries the rules on each, cheapest first, and cuts a step further
// where none applies.
#pragma once

#include <string>
#include <vector>

#include "core/budget.h"
#include "prove/steps/solution.h"

namespace tfun::prove::steps {

enum class Effort {
  /// No SAT and no sweep.
  quick,
  /// As thorough, but a program that is one step is left to the caller to search.
  on_parts,
  /// SAT and the sweep too. For Goal::verdict.
  thorough,
  /// The program is known to be a permutation, so its steps need no proof. For Goal::inverse.
  trusting,
};

/// `program` maps one word to one at a finite width. `explanation`, if given, gets a line for each
/// of the first steps and for the one that decides. Throws OutOfBudget.
Solution solve(const Program& program, Goal goal, Effort effort, const Budget& budget,
               std::vector<std::string>* explanation = nullptr);

}  // namespace tfun::prove::steps
