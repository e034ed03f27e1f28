// The preimages of a word under a program that need not be a permutation.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/budget.h"
#include "core/stage.h"

namespace tfun::prove::steps {

// Each program here maps one word to one at a finite width, and has no free parameter.

struct Sources {
  /// Distinct, and in no order.
  std::vector<Integer> words{};
  /// It is proved that there are no others.
  bool complete = false;
  /// Set if the budget ended the search.
  std::string reason{};
};

/// Up to `most` preimages, by SAT or by trying every input.
Sources search_sources(const Program& program, const Integer& y, std::size_t most,
                       const Budget& budget);

/// Goes back through the steps, keeping every preimage under each. Throws OutOfBudget.
class PreimageFinder {
 public:
  PreimageFinder(Program program, const Budget& budget);

  /// Up to `most`, which is at least 1.
  [[nodiscard]] Sources find(const Integer& y, std::size_t most, const Budget& budget) const;

 private:
  /// A step that is not known to be a permutation, and the inverse of those that follow it.
  struct Link {
    std::optional<Program> lossy;
    std::vector<Stage> inverse;
  };
  /// Follows at most `breadth` values at a time.
  [[nodiscard]] Sources walk_back(const Integer& y, std::size_t most, std::size_t breadth,
                                  const Budget& budget) const;

  Program program_;
  /// From the output to the input.
  std::vector<Link> links_;
};

}  // namespace tfun::prove::steps
