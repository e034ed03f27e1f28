// Scores the members of a family, and gives up early on those that cannot beat a bound.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/budget.h"
#include "core/program.h"
#include "tfun/search.h"

namespace tfun::searching {

/// One for each parameter of the family, in its order.
using Values = std::vector<std::uint64_t>;

Assignment assignment(const Program& family, const Values& values);

/// The most random inputs on which a score rests; 0 where it is exact.
std::uint64_t scored_inputs(Width width);

/// For one thread. The family and the budget must outlive it.
class Scorer {
 public:
  static std::unique_ptr<Scorer> make(const Program& family, Score score, const Budget& budget);
  virtual ~Scorer() = default;

  /// The score on a scale of 1, if it is below `bound`. A score near the bound is missed now and
  /// then. The result depends on the calls so far, and on nothing else.
  virtual std::optional<double> below(const Values& values, double bound) = 0;
};

}  // namespace tfun::searching
