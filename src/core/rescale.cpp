// as_t_function. Each value u is held as U / 2^scale, where U is made of T-operators alone: a right
// shift masks U and raises the scale, a factor of two lowers it, and other operators first bring
// their operands to one scale. If no output is left with a positive scale, nothing looks upwards.
#include <algorithm>
#include <bit>

#include "core/builder.h"
#include "core/facts.h"
#include "core/simplify.h"

namespace tfun {
namespace {

constexpr long max_scale = 2 * long{max_width};

struct Scaled {
  NodeId node = 0;
  long scale = 0;
};

class Rescaler {
 public:
  /// A dry run finds the scales and builds nothing: most mixers are turned away by it.
  Rescaler(const Program& program, const std::vector<Facts>& facts, bool dry)
      : from_(program), facts_(facts), dry_(dry), b_(Builder::like(program)) {}

  /// The outputs, if they are T-functions.
  std::optional<std::vector<NodeId>> run() {
    for (NodeId id = 0; id < from_.nodes.size(); ++id) {
      const std::optional<Scaled> value = rescaled(id);
      if (!value || value->scale > max_scale) return std::nullopt;
      values_.push_back(value->scale < -max_scale ? Scaled{at_scale(*value, 0), 0} : *value);
    }
    std::vector<NodeId> outputs;
    for (const NodeId output : from_.outputs) {
      if (values_[output].scale > 0) return std::nullopt;
      outputs.push_back(at_scale(values_[output], 0));
    }
    return outputs;
  }

  [[nodiscard]] const Builder& builder() const { return b_; }

 private:
  NodeId make(const Node& node) { return dry_ ? 0 : b_.add_node(node); }

  NodeId at_scale(Scaled value, long scale) {
    return dry_ ? 0 : b_.shl(value.node, static_cast<Width>(scale - value.scale));
  }

  Scaled constant(const Rational& value) {
    const long twos = value == 0 ? max_scale : trailing_zeros(value.get_num());
    return {dry_ ? 0 : b_.constant(Rational(value >> twos)), -twos};
  }

  Scaled aligned(Op op, Scaled a, Scaled b) {
    const long scale = std::max(a.scale, b.scale);
    const NodeId left = at_scale(a, scale);
    return {make({.op = op, .a = left, .b = at_scale(b, scale)}), scale};
  }

  Scaled product(Scaled a, Scaled b) {
    return {make({.op = Op::mul, .a = a.node, .b = b.node}), a.scale + b.scale};
  }

  /// Bits `from` to `to` - 1 of a, moved down to bit 0; all bits from `from` on if `to` is 0.
  Scaled field(Scaled a, Width from, Width to) {
    // Bare text at all widths drops whatever a left shift pushed past the width, and no factor
    // of two that was gained before the right shift may bring it back.
    const long scale = to == 0 ? std::max(a.scale, 0L) : a.scale;
    if (dry_) return {0, scale + from};
    const Integer kept = (to == 0 ? Integer(0) : power_of_two(to)) - power_of_two(from);
    const Integer moved = scale >= 0 ? Integer(kept << scale) : Integer(kept >> -scale);
    const NodeId node = at_scale(a, scale);
    return {b_.bit_and(node, b_.constant(moved)), scale + from};
  }

  Scaled sign_extended(Scaled a, Width bits) {
    const Scaled top = constant(Rational(power_of_two(bits - 1)));
    return aligned(Op::sub, aligned(Op::bit_xor, field(a, 0, bits), top), top);
  }

  /// A comparison is the borrow of a subtraction, just above the operands.
  Scaled compared(const Node& node) {
    const Facts& left = facts_[node.a];
    const Facts& right = facts_[node.b];
    const Width length = std::clamp<Width>(std::max(left.length, right.length), 1, node.bits);
    const Scaled a = field(values_[node.a], 0, length);
    const Scaled b = field(values_[node.b], 0, length);
    if (node.op == Op::less) return field(aligned(Op::sub, a, b), length, length + 1);
    const Scaled differ = aligned(Op::bit_xor, a, b);
    const std::uint64_t open = ~((left.zeros & right.zeros) | (left.ones & right.ones));
    if (length <= 64 && std::has_single_bit(open)) {
      const auto place = static_cast<Width>(std::countr_zero(open));
      return aligned(Op::bit_xor, field(differ, place, place + 1), constant(1));
    }
    return field(aligned(Op::sub, differ, constant(1)), length, length + 1);
  }

  /// If `changed` is `base` + k, `base` - k or `base` XOR k: that operator, applied if `flag` is 1.
  std::optional<Scaled> conditional_update(Scaled flag, NodeId changed, NodeId base) {
    const Node& node = from_.nodes[changed];
    if ((node.op != Op::add && node.op != Op::sub && node.op != Op::bit_xor) || node.a != base) {
      return std::nullopt;
    }
    return aligned(node.op, values_[base], product(flag, values_[node.b]));
  }

  Scaled selected(const Node& node) {
    const Scaled flag = field(values_[node.a], 0, 1);
    if (const auto update = conditional_update(flag, node.b, node.c)) return *update;
    const Scaled opposite = aligned(Op::bit_xor, flag, constant(1));
    if (const auto update = conditional_update(opposite, node.c, node.b)) return *update;
    const Rational* one = from_.constant(node.b);
    const Rational* zero = from_.constant(node.c);
    const Scaled step = one != nullptr && zero != nullptr
                            ? constant(*one - *zero)
                            : aligned(Op::sub, values_[node.b], values_[node.c]);
    return aligned(Op::add, values_[node.c], product(flag, step));
  }

  /// The operator as it is, on operands that need no scale.
  std::optional<Scaled> unscaled(Node node) {
    const Operands operands(node);
    const auto looks_up = [&](NodeId id) { return values_[id].scale > 0; };
    if (std::any_of(operands.begin(), operands.end(), looks_up)) return std::nullopt;
    const int arity = info(node.op).arity;
    node.a = at_scale(values_[node.a], 0);
    if (arity > 1) node.b = at_scale(values_[node.b], 0);
    if (arity > 2) node.c = at_scale(values_[node.c], 0);
    return Scaled{make(node), 0};
  }

  std::optional<Scaled> rescaled(NodeId id) {
    const Node& node = from_.nodes[id];
    if (const Rational* value = from_.constant(id)) return constant(*value);
    if (info(node.op).arity == 0) return Scaled{b_.copy(from_, id, {}), 0};
    const Scaled a = values_[node.a];
    switch (node.op) {
      case Op::add:
      case Op::sub:
      case Op::bit_and:
      case Op::bit_or:
      case Op::bit_xor: return aligned(node.op, a, values_[node.b]);
      case Op::mul: return product(a, values_[node.b]);
      case Op::shl: return Scaled{a.node, a.scale - node.index};
      case Op::shr: return field(a, node.index, node.bits);
      case Op::sar: return sign_extended(field(a, node.index, node.bits), node.bits - node.index);
      case Op::sign_extend: return sign_extended(a, node.bits);
      case Op::equal:
      case Op::less: return compared(node);
      case Op::select:
        if (const auto plain = unscaled(node)) return plain;
        return selected(node);
      case Op::ratio: {
        const Scaled divisor = values_[node.b];
        if (divisor.scale > 0) return std::nullopt;
        return Scaled{make({.op = Op::ratio, .a = a.node, .b = at_scale(divisor, 0)}), a.scale};
      }
      case Op::power: return unscaled(node);
      case Op::lookup:
        return from_.tables[node.index]->is_t_function() ? unscaled(node) : std::nullopt;
      default: return std::nullopt;
    }
  }

  const Program& from_;
  const std::vector<Facts>& facts_;
  bool dry_;
  Builder b_;
  std::vector<Scaled> values_;
};

}  // namespace

std::optional<Program> as_t_function(const Program& program) {
  if (program.is_t_by_syntax()) return program;
  const std::vector<Facts> facts = facts_of(program);
  if (!Rescaler(program, facts, true).run()) return std::nullopt;
  Rescaler rescaler(program, facts, false);
  const std::optional<std::vector<NodeId>> outputs = rescaler.run();
  return outputs ? std::optional(rescaler.builder().finish(*outputs)) : std::nullopt;
}

}  // namespace tfun
