// Two kinds of pass, which must not be mixed. The exact one keeps every node's value, and may use
// what is known of it. The demanded one keeps only the low bits that the outputs can see, which
// changes the upper bits of which those facts speak.
#include "core/simplify.h"

#include <algorithm>
#include <utility>

#include "core/domains.h"
#include "core/evaluate.h"
#include "core/facts.h"
#include "core/rebuild.h"

namespace tfun {
namespace {

bool is_commutative(Op op) {
  return op == Op::add || op == Op::mul || op == Op::bit_and || op == Op::bit_or ||
         op == Op::bit_xor || op == Op::equal;
}

/// A sized operator is never narrowed below the word, so that steps keep their usual shape.
Width narrowed(const Program& program, Width bits, Width needed) {
  return std::min(bits, std::max(needed, program.width));
}

class ExactPass {
 public:
  explicit ExactPass(const Program& program) : from_(program), b_(Builder::like(program)) {}

  Program run() {
    return rebuild(from_, b_, [&](NodeId id, std::span<const NodeId> renamed) {
      const Node& node = from_.nodes[id];
      if (info(node.op).arity == 0) return b_.copy(from_, id, renamed);
      return rewrite(with_operands(node, renamed));
    });
  }

 private:
  [[nodiscard]] const Rational* constant(NodeId id) const { return b_.program().constant(id); }

  Facts facts(NodeId id) {
    while (facts_.size() <= id) facts_.push_back(facts_of(b_.program(), facts_.size(), facts_));
    return facts_[id];
  }

  NodeId rewrite(Node node) {
    if (is_commutative(node.op) && constant(node.a) != nullptr) std::swap(node.a, node.b);
    if (info(node.op).arity == 2 && constant(node.b) != nullptr) {
      if (const auto shorter = with_constant(node, Rational(*constant(node.b)))) return *shorter;
    }
    if (node.a == node.b && info(node.op).arity == 2) {
      if (node.op == Op::bit_and || node.op == Op::bit_or) return node.a;
      if (node.op == Op::bit_xor || node.op == Op::sub) return b_.number(0);
    }
    if (node.op == Op::select) {
      if (node.b == node.c || (facts(node.a).ones & 1) != 0) return node.b;
      if ((facts(node.a).zeros & 1) != 0) return node.c;
    }
    return info(node.op).is_sized ? with_lengths(node) : b_.add_node(node);
  }

  std::optional<NodeId> with_constant(const Node& node, const Rational& value) {
    if (info(node.op).is_sized) return sized_with_constant(node, residue(value, node.bits));
    switch (node.op) {
      case Op::add:
      case Op::sub: return value == 0 ? std::optional(node.a) : std::nullopt;
      case Op::mul:
        if (value == 0) return node.b;
        return value == 1 ? std::optional(node.a) : std::nullopt;
      case Op::bit_and: {
        const Width length = facts(node.a).length;
        if (value == 0) return node.b;
        if (value == -1 || (length != Facts::unbounded && residue(value, length) == mask(length))) {
          return node.a;
        }
        break;
      }
      case Op::bit_or:
        if (value == -1) return node.b;
        [[fallthrough]];
      case Op::bit_xor:
        if (value == 0) return node.a;
        break;
      default: return std::nullopt;
    }
    const Node inner = b_.program().nodes[node.a];
    if (inner.op != node.op || constant(inner.b) == nullptr) return std::nullopt;
    return b_.binary(node.op, inner.a, b_.binary(node.op, inner.b, node.b));
  }

  std::optional<NodeId> sized_with_constant(const Node& node, const Integer& value) {
    const Width n = node.bits;
    const Width amount = value < n ? static_cast<Width>(value.get_ui()) : n;
    const bool is_power_of_two = value != 0 && (value & (value - 1)) == 0;
    switch (node.op) {
      case Op::shl_by: return b_.truncate(b_.shl(node.a, amount), n);
      case Op::shr_by: return b_.shr(node.a, amount, n);
      case Op::sar_by: return b_.sar(node.a, amount, n);
      case Op::rotl_by: return b_.rotl(node.a, Integer(value % n).get_ui(), n);
      case Op::div:
        if (is_power_of_two) return b_.shr(node.a, trailing_zeros(value), n);
        return std::nullopt;
      case Op::rem:
        if (is_power_of_two) return b_.truncate(node.a, trailing_zeros(value));
        return std::nullopt;
      default: return std::nullopt;
    }
  }

  /// Operands that are known to be short and not negative need no sign, and fewer bits.
  NodeId with_lengths(Node node) {
    Width length = facts(node.a).length;
    if (info(node.op).arity == 2) length = std::max(length, facts(node.b).length);
    if (length >= node.bits) return b_.add_node(node);
    const bool has_divisor = info(node.op).arity == 2 && facts(node.b).ones != 0;
    switch (node.op) {
      case Op::sign_extend: return node.a;
      case Op::sar:
      case Op::shr: return b_.shr(node.a, node.index, narrowed(from_, node.bits, length));
      case Op::sar_by: node.op = Op::shr_by; break;
      case Op::less_signed: node.op = Op::less; break;
      case Op::rem_signed: node.op = Op::rem; break;
      case Op::div_signed:
      case Op::div:
        if (!has_divisor) return b_.add_node(node);
        node.op = Op::div;
        break;
      case Op::shr_by:
      case Op::less:
      case Op::equal:
      case Op::rem:
      case Op::popcount: break;
      default: return b_.add_node(node);
    }
    node.bits = narrowed(from_, node.bits, std::max<Width>(length, 1));
    return b_.add_node(node);
  }

  const Program& from_;
  Builder b_;
  std::vector<Facts> facts_;
};

/// How many low bits of `operand` decide the low `demand` bits of `node`.
Width operand_demand(const Program& program, const Node& node, int position, Width demand) {
  const Rational* factor =
      info(node.op).arity == 2 && position == 0 ? program.constant(node.b) : nullptr;
  switch (node.op) {
    case Op::bit_and: return factor != nullptr ? bit_length(residue(*factor, demand)) : demand;
    case Op::mul:
      if (factor == nullptr) return demand;
      return *factor == 0 ? 0 : demand - std::min(demand, trailing_zeros(factor->get_num()));
    case Op::shl: return demand - std::min(demand, node.index);
    case Op::select: return position == 0 ? 1 : demand;
    case Op::sign_extend: return std::min(demand, node.bits);
    case Op::shr:
    case Op::sar: return std::min(demand + node.index, node.bits);
    case Op::shl_by: return position == 0 ? std::min(demand, node.bits) : node.bits;
    default: return info(node.op).is_sized ? node.bits : demand;
  }
}

class DemandedPass {
 public:
  explicit DemandedPass(const Program& program)
      : from_(program), demand_(demanded_bits(program)), b_(Builder::like(program)) {}

  Program run() {
    return rebuild(from_, b_, [&](NodeId id, std::span<const NodeId> renamed) {
      const Node& node = from_.nodes[id];
      const Width demand = demand_[id];
      if (demand == 0) return b_.number(0);
      if (const Rational* value = from_.constant(id)) return b_.constant(shortened(*value, demand));
      if (info(node.op).arity == 0) return b_.copy(from_, id, renamed);
      return rewrite(with_operands(node, renamed), demand);
    });
  }

 private:
  static Rational shortened(const Rational& value, Width demand) {
    const Width size = std::max(bit_length(value.get_num()), bit_length(value.get_den()));
    return size > demand ? Rational(residue(value, demand)) : value;
  }

  NodeId rewrite(Node node, Width demand) {
    const Program& built = b_.program();
    const Rational* right = info(node.op).arity == 2 ? built.constant(node.b) : nullptr;
    if (right != nullptr && !info(node.op).is_sized) {
      const Integer value = residue(*right, demand);
      if (const Rational* left = built.constant(node.a)) {
        IntegerDomain domain(demand);
        return b_.constant(Semantics(domain).apply(built, node, residue(*left, demand), value, {}));
      }
      if (const auto shorter = with_constant(node, value, demand)) return *shorter;
    }
    if (const auto rotation = as_rotation(node, demand)) return *rotation;
    if (node.op == Op::shl && node.index >= demand) return b_.number(0);
    if (node.op == Op::sign_extend && demand <= node.bits) return node.a;
    if ((node.op == Op::shr || node.op == Op::sar) && demand + node.index <= node.bits) {
      return b_.shr(node.a, node.index, narrowed(from_, node.bits, demand + node.index));
    }
    return b_.add_node(node);
  }

  std::optional<NodeId> with_constant(const Node& node, const Integer& value, Width demand) {
    if (node.op == Op::ratio || node.op == Op::power) return std::nullopt;
    const bool absorbs_zero = node.op == Op::mul || node.op == Op::bit_and;
    if (value == 0) return absorbs_zero ? b_.number(0) : node.a;
    if (node.op == Op::bit_and && value == mask(demand)) return node.a;
    return std::nullopt;
  }

  /// (a << k) | (a >> (n - k)) is a rotation in its low n bits.
  std::optional<NodeId> as_rotation(const Node& node, Width demand) {
    if (node.op != Op::bit_or && node.op != Op::bit_xor && node.op != Op::add) return std::nullopt;
    Node left = b_.program().nodes[node.a];
    Node right = b_.program().nodes[node.b];
    if (left.op == Op::shr) std::swap(left, right);
    if (left.op != Op::shl || right.op != Op::shr || left.a != right.a ||
        left.index + right.index != right.bits || demand > right.bits) {
      return std::nullopt;
    }
    return b_.rotl(left.a, left.index, right.bits);
  }

  const Program& from_;
  std::vector<Width> demand_;
  Builder b_;
};

}  // namespace

std::vector<Width> demanded_bits(const Program& program) {
  std::vector<Width> demand(program.nodes.size());
  for (const NodeId output : program.outputs) demand[output] = program.width;
  for (auto id = static_cast<NodeId>(demand.size()); id-- > 0;) {
    if (demand[id] == 0) continue;
    const Node& node = program.nodes[id];
    int position = 0;
    for (const NodeId operand : Operands(node)) {
      const Width needed = operand_demand(program, node, position++, demand[id]);
      demand[operand] = std::max(demand[operand], needed);
    }
  }
  return demand;
}

Program simplify(const Program& program) {
  constexpr int max_rounds = 3;
  Program result = ExactPass(program).run();
  for (int round = 0; round < max_rounds && program.width != all_widths; ++round) {
    Program next = DemandedPass(result).run();
    if (next.nodes == result.nodes && next.constants == result.constants) break;
    result = ExactPass(next).run();
  }
  return result;
}

Program simplest_form(const Program& program) {
  Program simple = simplify(program);
  if (simple.is_t_by_syntax()) return simple;
  const std::optional<Program> rewritten = as_t_function(simple);
  return rewritten ? simplify(*rewritten) : simple;
}

}  // namespace tfun
