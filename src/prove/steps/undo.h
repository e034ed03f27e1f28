// Runs the stages of an inverse on one word at a time.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/budget.h"
#include "core/evaluator.h"
#include "core/stage.h"

namespace tfun::prove::steps {

/// The stages have no free parameter, and must outlive it. Make one for each thread.
class Undoer {
 public:
  explicit Undoer(std::span<const Stage> stages);

  /// Nothing if a search shows that there is no preimage. Throws OutOfBudget.
  std::optional<Integer> operator()(Integer y, const Budget& budget);

 private:
  std::span<const Stage> stages_;
  std::vector<Evaluator> evaluators_;
};

}  // namespace tfun::prove::steps
