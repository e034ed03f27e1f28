// One small circuit that stands for every level of a T-function but the lowest.
//
// For i >= 1, bit i of a node is a fixed function of bits i and 0 of its operands, plus a carry
// that reads lower bits alone: a_i ^ b_i ^ carry for a sum, a_i b_0 ^ a_0 b_i ^ carry for a
// product. Here each carry is a free variable. What holds for all their values holds at level i,
// whatever its number, and no multiplier is ever built. Only the constants' bits tell one level
// from another, and those repeat.
#pragma once

#include <optional>
#include <vector>

#include "prove/sat/circuit.h"

namespace tfun::prove::sat {

class GenericLevel {
 public:
  /// The rank of inputs(); all else has a lower one.
  static constexpr Width input_rank = 2;

  /// Whether the program has T-operators only, and no table.
  static bool describes(const Program& program);
  GenericLevel(Circuit& circuit, const Program& program);

  /// Bit i of each word.
  [[nodiscard]] const Wires& inputs() const { return inputs_; }
  [[nodiscard]] const Wires& outputs() const { return outputs_; }

  /// Forgets each thing that tells levels apart but is not read by `wire`.
  void focus_on(Wire wire);
  /// A wire that says what is known of level `level` >= 1.
  Wire is_level(Width level);

  struct Repetition {
    Width start;
    Width period;
  };
  /// From `start` on, is_level has this period. Nothing if that is too long to go through.
  [[nodiscard]] std::optional<Repetition> repetition() const;

 private:
  /// A variable whose value at level i is bit i of a rational.
  struct Trait {
    Wire wire;
    Rational bits;
  };

  Wire trait(const Rational& bits);
  Wire bit_of(const Program& program, NodeId id, const Wires& lowest, const Wires& current);

  Circuit& circuit_;
  Wires inputs_;
  Wires outputs_;
  std::vector<Trait> traits_;
};

}  // namespace tfun::prove::sat
