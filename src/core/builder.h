// Builds programs. Equal nodes are shared and operators on constants are folded exactly, so both
// hold at every width; the rewriting that needs a width is in core/simplify.h.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/program.h"

namespace tfun {

class Builder {
 public:
  explicit Builder(Width width);
  /// Starts with the width, modulus, inputs, parameters and tables of `model`, and no nodes.
  static Builder like(const Program& model);

  /// The input or parameter of this name, which is added if it is new.
  NodeId input(const std::string& name);
  NodeId parameter(const std::string& name, Width bits = 0);
  NodeId constant(const Rational& value);
  NodeId constant(const Integer& value) { return constant(Rational(value)); }
  NodeId number(long value) { return constant(Rational(value)); }

  /// Any node but a constant.
  NodeId add_node(Node node);
  NodeId unary(Op op, NodeId a, Width bits) { return add_node({.op = op, .a = a, .bits = bits}); }
  NodeId binary(Op op, NodeId a, NodeId b, Width bits = 0) {
    return add_node({.op = op, .a = a, .b = b, .bits = bits});
  }

  NodeId add(NodeId a, NodeId b) { return binary(Op::add, a, b); }
  NodeId sub(NodeId a, NodeId b) { return binary(Op::sub, a, b); }
  NodeId mul(NodeId a, NodeId b) { return binary(Op::mul, a, b); }
  NodeId bit_and(NodeId a, NodeId b) { return binary(Op::bit_and, a, b); }
  NodeId bit_or(NodeId a, NodeId b) { return binary(Op::bit_or, a, b); }
  NodeId bit_xor(NodeId a, NodeId b) { return binary(Op::bit_xor, a, b); }
  NodeId bit_not(NodeId a) { return bit_xor(a, number(-1)); }
  NodeId negate(NodeId a) { return sub(number(0), a); }
  /// a mod 2^bits.
  NodeId truncate(NodeId a, Width bits) { return bit_and(a, constant(mask(bits))); }
  NodeId select(NodeId condition, NodeId if_odd, NodeId if_even) {
    return add_node({.op = Op::select, .a = condition, .b = if_odd, .c = if_even});
  }
  // These take any amount, also one of `bits` or more.
  NodeId shl(NodeId a, Width amount);
  NodeId shr(NodeId a, Width amount, Width bits);
  NodeId sar(NodeId a, Width amount, Width bits);
  NodeId rotl(NodeId a, Width amount, Width bits);
  /// a to a natural power, by squaring.
  NodeId raise(NodeId a, const Integer& exponent);
  NodeId lookup(const std::shared_ptr<const Lookup>& table, NodeId index);

  /// Node `id` of another program, its operands replaced through `renamed`. Inputs and parameters
  /// are matched by name.
  NodeId copy(const Program& from, NodeId id, std::span<const NodeId> renamed);
  /// Copies in a program of the same width, applied to `arguments`, and returns its outputs. They
  /// are right mod 2^width only, and the arguments need be no better.
  std::vector<NodeId> call(const Program& callee, std::span<const NodeId> arguments);

  /// What is built so far. References into it last until the next node is added.
  [[nodiscard]] const Program& program() const { return program_; }
  /// For the fields that are not nodes: result_bits, prime and modulus.
  Program& header() { return program_; }
  /// The program with these outputs, less the nodes that they do not need.
  [[nodiscard]] Program finish(std::span<const NodeId> outputs) const;
  [[nodiscard]] Program finish(NodeId output) const { return finish({&output, 1}); }

 private:
  NodeId intern(const Node& node, const Rational* value);
  std::uint32_t table_index(const std::shared_ptr<const Lookup>& table);

  Program program_;
  /// An open-addressed set of node ids, each stored plus one, with the hash in the upper half.
  std::vector<std::uint64_t> slots_;
};

/// `program` with the parameters in `values` made constants, and gone from its list.
Program bind_parameters(const Program& program, const Assignment& values);

}  // namespace tfun
