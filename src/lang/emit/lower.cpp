#include "lang/emit/lower.h"

#include <bit>

#include "core/builder.h"
#include "core/evaluate.h"
#include "core/facts.h"

namespace tfun::lang::emitting {
namespace {

/// A Domain whose values are nodes. What native() leaves alone, Semantics spells out.
class Lowering {
 public:
  using Value = NodeId;

  Lowering(const Program& program, const Machine& machine)
      : from_(program), machine_(machine), b_(Builder::like(program)) {}

  Program run() {
    const std::vector<unsigned> uses = count_uses(from_);
    std::vector<bool> read_whole(uses.size());
    for (const Node& node : from_.nodes) {
      for (const NodeId operand : Operands(node)) {
        read_whole[operand] = read_whole[operand] || info(node.op).is_sized;
      }
    }
    const Width carrier = from_.carrier();
    std::vector<NodeId> renamed(uses.size());
    for (NodeId id = 0; id < renamed.size(); ++id) {
      const Node& node = from_.nodes[id];
      if (const Rational* value = from_.constant(id)) {
        renamed[id] = constant(residue(*value, carrier));
      } else if (info(node.op).arity == 0) {
        renamed[id] = b_.copy(from_, id, renamed);
      } else {
        renamed[id] = apply(node, renamed[node.a], renamed[node.b], renamed[node.c]);
        // One mask then serves every reader, and Python's integers do not grow without end.
        const bool grows = node.op == Op::mul || node.op == Op::shl || node.op == Op::ratio;
        if (is(Target::python) ? grows || uses[id] > 1 : read_whole[id] && uses[id] > 1) {
          renamed[id] = low(renamed[id], carrier);
        }
      }
    }
    std::vector<NodeId> outputs;
    outputs.reserve(from_.outputs.size());
    for (const NodeId output : from_.outputs) outputs.push_back(low(renamed[output], from_.width));
    return b_.finish(outputs);
  }

  /// Python drops no bits by itself, so no mask may be left out as too wide.
  [[nodiscard]] Width bits() const { return machine_.bits + (is(Target::python) ? 1 : 0); }
  Value constant(const Integer& value) { return b_.constant(value); }
  Value add(Value a, Value b) { return b_.add(a, b); }
  Value sub(Value a, Value b) { return b_.sub(a, b); }
  Value mul(Value a, Value b) { return b_.mul(a, b); }
  Value bit_or(Value a, Value b) { return b_.bit_or(a, b); }
  Value bit_xor(Value a, Value b) { return b_.bit_xor(a, b); }
  Value bit_and(Value a, Value b) {
    const Width length = facts(a).length;
    const Rational* filter = b_.program().constant(b);
    const bool idle =
        filter != nullptr && length <= bits() && residue(*filter, length) == mask(length);
    return idle ? a : b_.bit_and(a, b);
  }
  Value shl(Value a, Width amount) { return b_.shl(a, amount); }
  Value shr(Value a, Width amount) { return b_.shr(low(a, machine_.bits), amount, bits()); }
  // Compilers warn of a comparison whose result is plain.
  Value less(Value a, Value b) {
    return a == b || facts(b).length == 0 ? b_.number(0) : plain(Op::less, a, b);
  }
  Value equal(Value a, Value b) {
    const Facts left = facts(a);
    const Facts right = facts(b);
    if (((left.ones & right.zeros) | (left.zeros & right.ones)) != 0) return b_.number(0);
    return a == b ? b_.number(1) : plain(Op::equal, a, b);
  }
  Value lookup(const Lookup& table, Value index) {
    std::size_t which = 0;
    while (from_.tables[which].get() != &table) ++which;
    return b_.lookup(from_.tables[which], index);
  }

  std::optional<Value> native(const Node& node, Value a, Value b, Value c) {
    const Width n = node.bits;
    switch (node.op) {
      case Op::select: return b_.select(low(a, 1), b, c);
      case Op::ratio:
      case Op::power: return two_adic(node.op, a, b);
      case Op::rotl:
        if (n == bits() && !is(Target::c)) return b_.rotl(a, node.index, n);
        return low(bit_or(shl(low(a, n), node.index), shr(low(a, n), n - node.index)), n);
      case Op::shl_by: return low(shift_by(node.op, a, b, n), n);
      case Op::shr_by: return shift_by(node.op, low(a, n), b, n);
      case Op::sar_by: {
        const Value sign = sign_of(a, n);
        return bit_xor(shift_by(Op::shr_by, low(bit_xor(a, sign), n), b, n), sign);
      }
      case Op::rotl_by: return rotate_by(low(a, n), b, n);
      case Op::div:
      case Op::rem: return divide(node.op, a, b, n);
      case Op::div_signed:
      case Op::rem_signed: return divide_signed(node.op == Op::div_signed, a, b, n);
      case Op::byte_swap:
      case Op::bit_reverse:
      case Op::popcount:
      case Op::leading_zeros:
      case Op::trailing_zeros:
        if (!is(Target::python) && !(is(Target::rust) && n == bits())) return std::nullopt;
        return b_.unary(node.op, low(a, n), n);
      default: return std::nullopt;
    }
  }

 private:
  [[nodiscard]] bool is(Target target) const { return machine_.target == target; }
  Facts facts(NodeId id) {
    while (facts_.size() <= id) facts_.push_back(facts_of(b_.program(), facts_.size(), facts_));
    return facts_[id];
  }
  Value apply(const Node& node, Value a, Value b = 0, Value c = 0) {
    return Semantics(*this).apply(from_, node, a, b, c);
  }
  Value low(Value a, Width n) { return Semantics(*this).low(a, n); }
  Value plain(Op op, Value a, Value b) { return b_.binary(op, a, b, bits()); }
  /// 0 or -1.
  Value sign_of(Value a, Width n) { return b_.negate(low(n > 1 ? shr(a, n - 1) : a, 1)); }

  std::optional<Value> two_adic(Op op, Value a, Value b) {
    const Rational* right = b_.program().constant(b);
    if (op == Op::ratio && right != nullptr) {
      return mul(a, constant(odd_inverse(residue(*right, bits()) | 1, from_.carrier())));
    }
    if (is(Target::smt) || (op == Op::ratio && !is(Target::python))) return std::nullopt;
    const Value base = op == Op::ratio ? b : a;
    const Value exponent = op == Op::ratio ? b_.number(-1) : low(b, machine_.bits);
    const Value power = b_.binary(Op::power, base, exponent);
    return op == Op::ratio ? mul(a, power) : power;
  }

  Value shift_by(Op op, Value a, Value count, Width n) {
    count = low(count, n);
    const auto safe_bits = static_cast<Width>(std::bit_width(bits() - 1));
    if (is(Target::smt) || facts(count).length <= safe_bits) return plain(op, a, count);
    const Value in_range = less(count, b_.number(n));
    return b_.select(in_range, plain(op, a, low(count, safe_bits)), b_.number(0));
  }

  Value rotate_by(Value a, Value count, Width n) {
    const auto reduced = [&](Value value) {
      if (std::has_single_bit(n)) return low(value, std::countr_zero(n));
      return plain(Op::rem, low(value, n), b_.number(n));
    };
    const Value left = reduced(count);
    if (n == bits() && is(Target::rust)) return plain(Op::rotl_by, a, left);
    const Value right = reduced(sub(b_.number(n), left));
    return low(bit_or(plain(Op::shl_by, a, left), plain(Op::shr_by, a, right)), n);
  }

  Value divide(Op op, Value a, Value b, Width n) {
    a = low(a, n);
    b = low(b, n);
    const Value by_zero = equal(b, b_.number(0));
    const Value divisor = facts(by_zero).length == 0 ? b : bit_or(b, by_zero);
    const Value otherwise = op == Op::div ? constant(mask(n)) : a;
    return b_.select(by_zero, otherwise, plain(op, a, divisor));
  }

  Value divide_signed(bool want_quotient, Value a, Value b, Width n) {
    const auto with_sign = [&](Value value, Value sign) { return sub(bit_xor(value, sign), sign); };
    const Value sign_a = sign_of(a, n);
    const Value sign_b = sign_of(b, n);
    const Value size_a = with_sign(a, sign_a);
    const Value size = divide(want_quotient ? Op::div : Op::rem, size_a, with_sign(b, sign_b), n);
    const Value sign = want_quotient ? bit_xor(sign_a, sign_b) : sign_a;
    return apply({.op = Op::sign_extend, .bits = n}, with_sign(size, sign));
  }

  const Program& from_;
  Machine machine_;
  Builder b_;
  std::vector<Facts> facts_;
};

}  // namespace

std::vector<unsigned> count_uses(const Program& program) {
  std::vector<unsigned> uses(program.nodes.size());
  for (const Node& node : program.nodes) {
    for (const NodeId operand : Operands(node)) ++uses[operand];
  }
  for (const NodeId output : program.outputs) ++uses[output];
  return uses;
}

Program lower(const Program& program, const Machine& machine) {
  return Lowering(program, machine).run();
}

}  // namespace tfun::lang::emitting
