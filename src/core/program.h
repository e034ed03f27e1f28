// A function as a shared DAG. Operands come before their users, so every pass is a plain loop.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/lookup.h"
#include "core/operators.h"
#include "core/word.h"

namespace tfun {

using NodeId = std::uint32_t;

inline constexpr std::size_t max_operations = 1'000'000;

struct Node {
  Op op = Op::constant;
  /// Operands; 0 beyond the operator's arity.
  NodeId a = 0;
  NodeId b = 0;
  NodeId c = 0;
  /// Which input, parameter, constant or table; or a constant shift's amount.
  std::uint32_t index = 0;
  /// How many bits a sized operator reads.
  Width bits = 0;

  bool operator==(const Node&) const = default;
};

/// A node's operands, as a range.
class Operands {
 public:
  explicit Operands(const Node& node) : ids_{node.a, node.b, node.c}, count_(info(node.op).arity) {}
  [[nodiscard]] const NodeId* begin() const { return ids_.data(); }
  [[nodiscard]] const NodeId* end() const { return ids_.data() + count_; }

 private:
  std::array<NodeId, 3> ids_;
  int count_;
};

struct Parameter {
  std::string name;
  /// Its declared size; 0 for a word of the program's width.
  Width bits = 0;
};

struct Program {
  /// Inputs lie in 0 .. 2^width - 1, and outputs are taken mod 2^width. With all_widths, the
  /// program has T-operators only.
  Width width = all_widths;
  /// The size of a declared result type that is narrower than the input's, else 0. The outputs
  /// are already masked to it.
  Width result_bits = 0;
  /// If either is not 0, the program is exact arithmetic on rationals (add, sub, mul, shl, and
  /// ratio and power without their `| 1`), taken mod prime^width or mod modulus at the end.
  Integer prime;
  Integer modulus;

  std::vector<std::string> inputs;
  std::vector<Parameter> parameters;
  /// Denominators are odd, in a program on binary words.
  std::vector<Rational> constants;
  std::vector<std::shared_ptr<const Lookup>> tables;
  std::vector<Node> nodes;
  std::vector<NodeId> outputs;

  /// The value of a constant node; null for any other.
  [[nodiscard]] const Rational* constant(NodeId id) const {
    return nodes[id].op == Op::constant ? &constants[nodes[id].index] : nullptr;
  }
  [[nodiscard]] Width parameter_bits(std::size_t index) const {
    return parameters[index].bits != 0 ? parameters[index].bits : width;
  }
  /// Computing every node mod 2^carrier() gives the right outputs. The width must be finite.
  [[nodiscard]] Width carrier() const;
  /// Every operator is a T-operator, or a table that is known to be a T-function.
  [[nodiscard]] bool is_t_by_syntax() const;
  /// The same nodes on inputs of `new_width` bits, with outputs mod 2^new_width. After simplify()
  /// the width may only shrink.
  [[nodiscard]] Program at(Width new_width) const;
  /// For each node, whether it depends on an input.
  [[nodiscard]] std::vector<bool> varying() const;
};

}  // namespace tfun
