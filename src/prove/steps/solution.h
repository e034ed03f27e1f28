// What is asked about a step, and what a rule finds out.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/builder.h"
#include "core/stage.h"
#include "tfun/check.h"

namespace tfun::prove::steps {

enum class Goal {
  verdict,
  /// The verdict, and with a `yes` the inverse.
  inverse,
  /// The sign of what is already known to be a permutation.
  sign,
};

struct Solution {
  /// Whether it is a permutation, for every value of the parameters.
  Verdict verdict = Verdict::unknown;
  /// Continues "step 3 is …".
  std::string description{};
  /// With `no`.
  Witness collision{};
  /// With `yes`, for Goal::inverse. The identity has no stages.
  std::vector<Stage> inverse{};
  /// The inverse's formulas hold a loop written out, which a plain loop would better.
  bool hides_a_loop = false;
  /// For Goal::sign, where it is found. With parameters, this is the sign of the permutation of
  /// (parameters, word) that leaves the parameters alone: the product over all their values.
  std::optional<bool> odd{};

  static Solution yes(std::string text) { return {Verdict::yes, std::move(text)}; }
  static Solution no(std::string text, Integer x, Integer y) {
    return {Verdict::no, std::move(text), {.x = {std::move(x)}, .y = {std::move(y)}}};
  }
  /// What another technique says of the step.
  static Solution from(const Finding& finding, const std::string& subject);
};

/// For the permutations that are even from 3 bits on, as every GF(2)-affine one is.
inline std::optional<bool> even_from_three_bits(Width width) {
  return width >= 3 ? std::optional(false) : std::nullopt;
}

/// A Builder for a program of the same width, input and parameters as a step.
class StepBuilder : public Builder {
 public:
  explicit StepBuilder(const Program& step)
      : Builder(Builder::like(step)), word_(input(step.inputs.front())) {}

  [[nodiscard]] NodeId word() const { return word_; }
  NodeId apply(const Program& callee, NodeId x) { return call(callee, {&x, 1}).front(); }
  /// Appends the stage that takes word() to `result`, unless that is the identity.
  void add_formula(NodeId result, std::vector<Stage>& stages) const;

 private:
  NodeId word_;
};

}  // namespace tfun::prove::steps
