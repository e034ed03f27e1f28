// Takes reversible steps off the front of a function.
//
// Suppose that all that the outputs learn of one input passes through a node u. Then the function
// is a step, which puts u in that input's place and leaves the other words alone, followed by a
// shorter function. If the step is a bijection, whatever the other words are, then the whole is
// bijective, or balanced, iff the rest is. Feistel and ARX rounds, and the xorshift and xoroshiro
// families, come apart into such steps until nothing is left.
#pragma once

#include <optional>
#include <vector>

#include "core/budget.h"
#include "core/program.h"
#include "tfun/check.h"

namespace tfun::prove::words {

class Layers {
 public:
  /// The width is finite, and `program` must outlive this. Throws OutOfBudget.
  Layers(const Program& program, const Budget& budget);

  /// How many steps were taken off.
  [[nodiscard]] std::size_t count() const { return steps_.size(); }
  /// What follows them, simplified.
  [[nodiscard]] const Program& rest() const { return rest_; }
  /// Whether the rest only hands out distinct words.
  [[nodiscard]] bool rest_is_a_selection() const;
  /// Inputs of rest() that the next step maps to one state, if such a step was met.
  [[nodiscard]] const std::optional<Witness>& collision() const { return collision_; }

  /// A collision of rest() as one of the whole. Throws OutOfBudget.
  [[nodiscard]] Witness pulled_back(Witness collision, const Budget& budget) const;

 private:
  class Peeler;
  struct Step {
    std::size_t word;
    NodeId before;
    NodeId after;
  };

  const Program& program_;
  /// The node that holds each word after the steps.
  std::vector<NodeId> state_;
  std::vector<Step> steps_;
  Program rest_;
  std::optional<Witness> collision_;
};

}  // namespace tfun::prove::words
