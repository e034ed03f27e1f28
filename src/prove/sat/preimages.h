// Equations in a program's inputs, solved by SAT. Both take any number of words at a finite width,
// and throw only Interrupted.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/budget.h"
#include "core/program.h"
#include "tfun/check.h"

namespace tfun::prove {

struct Preimages {
  /// In ascending order, each with a word for each input. Each has been evaluated again.
  std::vector<std::vector<Integer>> inputs{};
  /// It is proved that there are no others.
  bool complete = false;
  /// Set if the budget ended the search.
  std::string reason{};
};

/// Up to `most` inputs at which the outputs are `values`. The program has no free parameter.
Preimages preimages_by_sat(const Program& program, std::span<const Integer> values,
                           std::size_t most, const Budget& budget);

/// A witness of a cycle of period 1, with values for the free parameters. Nothing if there is
/// none, or if none is found in time.
std::optional<Witness> fixed_point_by_sat(const Program& program, const Budget& budget);

}  // namespace tfun::prove
