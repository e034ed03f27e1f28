// A step that copies some bits unchanged, as a Feistel round copies one half.
//
// The copied bits can be read off the output, so they are as good as a key. The step is a
// permutation iff, for every value of them, it permutes the other bits.
#pragma once

#include <optional>
#include <string>

#include "prove/bit_forms.h"
#include "prove/steps/shifts.h"
#include "prove/steps/solution.h"

namespace tfun::prove::steps {

/// Refers to its step, which must outlive it.
class KeptBits {
 public:
  /// Nothing unless the step copies some bits and changes others.
  static std::optional<KeptBits> find(const Program& step, const BitForms& forms);

  /// The step on the changed bits alone. The copied bits that it reads are a further parameter.
  [[nodiscard]] const Program& inner() const { return inner_; }
  /// What a solution for inner() says about the step.
  [[nodiscard]] Solution lifted(Solution solution, Goal goal) const;

 private:
  explicit KeptBits(const Program& step) : step_(&step) {}
  void build_inner();
  [[nodiscard]] std::vector<Stage> lifted_inverse(std::span<const Stage> stages) const;

  const Program* step_;
  /// Takes the copied bits from the input to the output.
  Shifts copying_;
  /// Masks: the copied bits that the changed ones read, and the changed ones on each side.
  Integer key_;
  Integer changed_in_;
  Integer changed_out_;
  std::string key_name_;
  Program inner_;
};

}  // namespace tfun::prove::steps
