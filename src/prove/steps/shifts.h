// A GF(2)-linear map as an XOR of masked shifts: the diagonals of its matrix. The maps that people
// write have few, whatever the width, and each is a line of code.
#pragma once

#include <map>
#include <optional>

#include "core/bit_matrix.h"
#include "core/builder.h"

namespace tfun::prove::steps {

class Shifts {
 public:
  /// Keeps the bits of `filter` where they are.
  static Shifts keeping(const Integer& filter);
  /// Packs the bits of `filter` side by side, from bit `first` upwards.
  static Shifts gathering(const Integer& filter, Width first = 0);
  static Shifts of(const BitMatrix& matrix);
  /// What a constant shift, rotation or mask does to its first operand, mod 2^carrier.
  static std::optional<Shifts> of_operator(const Program& program, const Node& node, Width carrier);
  /// The linear part of a program from one word to one, if all that it does to its input is to
  /// shift, rotate, mask with constants and XOR.
  static std::optional<Shifts> of(const Program& program);

  /// XORs in (x << distance) & filter. A negative distance shifts right.
  void add(int distance, const Integer& filter);
  /// The filter for each distance. None is 0.
  [[nodiscard]] const std::map<int, Integer>& terms() const { return terms_; }
  bool operator==(const Shifts&) const = default;

  Integer operator()(const Integer& x) const;
  /// This map applied to the result of `first`.
  [[nodiscard]] Shifts after(const Shifts& first) const;
  /// For a map that only moves bits, this is the map that moves them back.
  [[nodiscard]] Shifts transposed() const;
  /// The map applied to `x`, of which it reads at most the low `bits`.
  NodeId build(Builder& b, NodeId x, Width bits) const;

 private:
  std::map<int, Integer> terms_;
};

}  // namespace tfun::prove::steps
