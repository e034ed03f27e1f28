#include "lang/reader/arithmetic.h"

namespace tfun::lang::reader {
namespace {

/// What stands for the width where there is none, so that reading can go on to the end.
constexpr Width stand_in_width = 64;
/// Loop counters and other constants leave no node behind, so they have a limit of their own.
constexpr std::size_t max_steps = 2 * max_operations;

std::string_view spelling(Operator op) {
  if (is_comparison(op)) return "a comparison";
  if (is_shift(op)) return "a shift";
  return is_bitwise(op) ? "a bitwise operator" : "this operator";
}

bool is_ring_operator(Operator op) {
  return op == Operator::add || op == Operator::subtract || op == Operator::multiply ||
         is_bitwise(op);
}

bool holds(Operator op, int order) {
  switch (op) {
    case Operator::equal: return order == 0;
    case Operator::unequal: return order != 0;
    case Operator::less: return order < 0;
    case Operator::at_most: return order <= 0;
    case Operator::greater: return order > 0;
    default: return order >= 0;
  }
}

}  // namespace

Arithmetic::Arithmetic(const Dialect& dialect, const Ring& ring)
    : dialect_(dialect), ring_(ring), builder_(ring.width), facts_(builder_.program()) {
  builder_.header().prime = ring.prime;
  builder_.header().modulus = ring.modulus;
}

void Arithmetic::charge(std::size_t steps) {
  steps_ += steps;
  const Program& program = builder_.program();
  const std::size_t leaves =
      program.constants.size() + program.inputs.size() + program.parameters.size();
  if (steps_ > max_steps || program.nodes.size() > max_operations + leaves)
    refuse_operations(place_);
}

Width Arithmetic::word_bits(std::string_view what) {
  require_binary(what);
  if (ring_.width != all_widths) return ring_.width;
  if (!findings_.needs_width) findings_.needs_width = Refusal{std::string(what), place_};
  return stand_in_width;
}

Value Arithmetic::unary(Operator op, const Value& a) {
  if (a.is(Kind::unreadable)) return a;
  if (op == Operator::logical_not ||
      (op == Operator::complement && a.is(Kind::boolean) && means(Language::rust))) {
    return {{Kind::boolean}, negation(truth(a))};
  }
  const Value operand = promoted(a);
  Type type = operand.type;
  if (operand.is(Kind::postponed)) type = {Kind::untyped};
  if (operand.is(Kind::quotient)) type = {Kind::number};
  if (!operand.is(Kind::postponed) && !operand.is(Kind::quotient)) require_number(operand);
  if (op == Operator::add) return operand;
  if (op == Operator::negate)
    return binary(Operator::subtract, {type, builder_.number(0)}, operand);
  return binary(Operator::bit_xor, operand, {type, builder_.number(-1)});
}

Value Arithmetic::binary(Operator op, const Value& a, const Value& b) {
  charge();
  if (a.is(Kind::unreadable)) return a;
  if (b.is(Kind::unreadable)) return b;
  const auto is_usable = [&](const Value& value) {
    return value.is_node() || value.is(Kind::postponed) ||
           (value.is(Kind::quotient) && (is_bitwise(op) || is_shift(op)));
  };
  if (a.is(Kind::quotient) || b.is(Kind::quotient)) {
    if (!is_usable(a) || !is_usable(b)) return floating_point();
  }
  if (!is_usable(a)) require_number(a);
  if (!is_usable(b)) require_number(b);
  if (a.is(Kind::boolean) && b.is(Kind::boolean) && is_bitwise(op) && !means(Language::bare) &&
      !means(Language::javascript)) {
    return ring_operation(op, a.type, a.id, b.id);
  }
  const Value left = promoted(a);
  const Value right = promoted(b);
  const std::optional<Value> folded = on_constants(op, left, right);
  Value result = folded ? *folded : operate(op, left, right);
  if (!is_constant(result)) return result;
  // Each constant is kept, so large ones count for more.
  charge(bit_length(builder_.program().constant(result.id)->get_num()) / 2048);
  result.from_let = a.from_let || b.from_let;
  return result;
}

/// Where constants are exact integers although the language's values are not.
std::optional<Value> Arithmetic::on_constants(Operator op, const Value& a, const Value& b) {
  if (!is_constant(a) || !is_constant(b)) return std::nullopt;
  // A counter that is multiplied or masked is on its way to being a key, and wraps like any word.
  const bool keeps_counter =
      op != Operator::multiply && op != Operator::shift_left && !is_bitwise(op);
  const bool is_counter =
      means(Language::bare) && keeps_counter && (a.is(Kind::integer) || b.is(Kind::integer));
  const bool counts =
      means(Language::bare) && (counting_ || is_counter) && !a.from_let && !b.from_let;
  const bool is_untyped =
      a.is(Kind::untyped) && (b.is(Kind::untyped) || (is_shift(op) && means(Language::go)));
  const bool is_unbounded = means(Language::python) && a.is(Kind::integer) && b.is(Kind::integer);
  if (!counts && !is_untyped && !dialect_.math && !ring_.is_modular() && !is_unbounded)
    return std::nullopt;
  const Type type = is_counter && counts         ? Type{Kind::integer}
                    : is_untyped || is_unbounded ? a.type
                                                 : Type{Kind::word};
  if (is_comparison(op)) {
    const Program& program = builder_.program();
    if (is_untyped && means(Language::rust) &&
        !(facts_.is_natural(a.id) && facts_.is_natural(b.id)))
      return std::nullopt;
    if (dialect_.math && !counts && !ring_.is_modular()) return std::nullopt;
    return truth_value(holds(op, cmp(*program.constant(a.id), *program.constant(b.id))));
  }
  if (is_ring_operator(op) && (!is_bitwise(op) || (integer_of(a.id) && integer_of(b.id)))) {
    return ring_operation(op, type, a.id, b.id);
  }
  if (integer_of(a.id) == nullptr || integer_of(b.id) == nullptr) return std::nullopt;
  const Integer x = *integer_of(a.id);
  const Integer y = *integer_of(b.is(Kind::fixed) ? exact(b) : b.id);
  const bool floors = is_unbounded || dialect_.math;
  if (y < 0 || (x < 0 && !floors && !means(Language::go))) return std::nullopt;
  // Rust's result may depend on the type, unless every type holds the numbers.
  if (is_untyped && means(Language::rust) && (x > 127 || y > 127)) return std::nullopt;
  const auto exactly = [&](const Integer& value) { return Value{type, builder_.constant(value)}; };
  switch (op) {
    case Operator::shift_left:
      if (y > max_width || (means(Language::rust) && bit_length(x) + y > 7)) return std::nullopt;
      return Value{type, builder_.shl(a.id, static_cast<Width>(y.get_ui()))};
    case Operator::shift_right:
    case Operator::shift_right_unsigned:
      if (x < 0 && dialect_.math) return std::nullopt;
      return exactly(x >> std::min(y, Integer(4 * max_width)).get_ui());
    case Operator::divide:
      if (y == 0 || floors || ring_.divides) return std::nullopt;
      return exactly(x / y);
    case Operator::double_slash:
      if (y == 0 || !is_unbounded) return std::nullopt;
      return exactly((x - (x % y + y) % y) / y);
    case Operator::remainder:
    case Operator::modulo:
      if (y == 0) return std::nullopt;
      return exactly(floors ? Integer((x % y + y) % y) : Integer(x % y));
    default: return std::nullopt;
  }
}

Value Arithmetic::operate(Operator op, const Value& a, const Value& b) {
  const auto lacks_type = [](const Value& value) {
    return value.is(Kind::untyped) || value.is(Kind::postponed);
  };
  if (lacks_type(a) && (lacks_type(b) || is_shift(op)) && !is_comparison(op)) {
    if (!a.is(Kind::untyped) || !b.is(Kind::untyped) || !is_ring_operator(op)) {
      return postpone(Kind::postponed, op, a, b);
    }
  }
  if (op == Operator::power) return power(a, b);
  if (dialect_.math || ring_.divides) {
    if (op == Operator::divide) return ratio(a, b);
    if (op == Operator::up_arrow || op == Operator::double_slash) {
      const Value& half = op == Operator::up_arrow ? a : b;
      const Value odd{half.type,
                      builder_.add(builder_.number(1), builder_.mul(builder_.number(2), half.id))};
      require_2_adic(half);
      return op == Operator::up_arrow ? power(odd, b) : ratio(a, odd);
    }
  }
  require_2_adic(a);
  require_2_adic(b);
  const bool reduces = op == Operator::remainder || op == Operator::modulo;
  if (ring_.is_modular() && reduces) return reduce_modular(a, b);
  if (is_shift(op)) return shift(op, a, b);
  if (!is_ring_operator(op) || is_bitwise(op)) require_binary(spelling(op));

  Type type = common_type(a, b);
  if (type.kind == Kind::number && is_bitwise(op)) type = fixed(32, true);
  if (type.kind == Kind::untyped || type.kind == Kind::postponed) type = settle(a).type;
  if (type.kind == Kind::integer && means(Language::bare)) type = {Kind::word};
  if (type.kind == Kind::boolean) type = fixed(1, false);
  if (op == Operator::divide && type.kind == Kind::number)
    return postpone(Kind::quotient, op, a, b);
  if (op == Operator::divide && means(Language::python)) {
    return unreadable(
        {"Python's / gives a floating-point number: for a whole one write //", place_});
  }
  const NodeId x = convert(a, type).id;
  const NodeId y = convert(b, type).id;
  if (is_ring_operator(op)) return ring_operation(op, type, x, y);
  return is_comparison(op) ? compare(op, type, x, y) : divide(op, type, x, y);
}

Value Arithmetic::ring_operation(Operator op, Type type, NodeId a, NodeId b) {
  if (op == Operator::and_not) b = builder_.bit_not(b);
  const Op node_op = op == Operator::add        ? Op::add
                     : op == Operator::subtract ? Op::sub
                     : op == Operator::multiply ? Op::mul
                     : op == Operator::bit_or   ? Op::bit_or
                     : op == Operator::bit_xor  ? Op::bit_xor
                                                : Op::bit_and;
  const Integer* second = integer_of(b);
  const bool only_converts =
      means(Language::javascript) && op == Operator::bit_or && second != nullptr && *second == 0;
  const NodeId node = only_converts ? a : builder_.binary(node_op, a, b);
  if (type.kind == Kind::number && !facts_.fits(node, 54, true)) {
    const auto only_scales = [&](NodeId id) {
      const Integer* factor = integer_of(id);
      return factor != nullptr && mpz_popcount(factor->get_mpz_t()) == 1;
    };
    if (op != Operator::multiply || !(only_scales(a) || only_scales(b)) ||
        !facts_.fits(node, 1000, true)) {
      return unreadable(
          {fmt::format("this {} can pass 2**53, where JavaScript rounds it: use {}",
                       op == Operator::multiply ? "product" : "sum",
                       op == Operator::multiply ? "Math.imul or a BigInt" : "| 0 on its terms"),
           place_});
    }
  }
  return make(type, node);
}

Value Arithmetic::compare(Operator op, Type type, NodeId a, NodeId b) {
  if (type.kind == Kind::fixed && integer_of(a) != nullptr && integer_of(b) != nullptr) {
    a = exact({type, a});
    b = exact({type, b});
    return truth_value(holds(op, cmp(*integer_of(a), *integer_of(b))));
  }
  NodeId test = 0;
  if (op == Operator::equal || op == Operator::unequal) {
    test = equality(type, a, b);
  } else {
    if (op == Operator::greater || op == Operator::at_most) std::swap(a, b);
    test = order(type, a, b);
  }
  const bool is_negated =
      op == Operator::unequal || op == Operator::at_most || op == Operator::at_least;
  return {{Kind::boolean}, is_negated ? negation(test) : test};
}

NodeId Arithmetic::order(Type type, NodeId a, NodeId b) {
  // A guard such as `if x < 0: raise` is no branch.
  const Interval* left =
      type.kind == Kind::integer || type.kind == Kind::number ? facts_.interval(a) : nullptr;
  const Interval* right = left != nullptr ? facts_.interval(b) : nullptr;
  if (right != nullptr && (left->high < right->low || left->low >= right->high)) {
    return builder_.number(left->high < right->low ? 1 : 0);
  }
  const View seen = view(type, {a, b}, "a comparison");
  return builder_.binary(seen.is_signed ? Op::less_signed : Op::less, unmasked(a, seen.bits),
                         unmasked(b, seen.bits), seen.bits);
}

NodeId Arithmetic::equality(Type type, NodeId a, NodeId b) {
  if (a == b) return builder_.number(1);
  // A test of one bit needs no width.
  const Integer* bit = integer_of(b);
  if (bit != nullptr && (*bit == 0 || *bit == 1) && facts_.fits(a, 1))
    return *integer_of(b) == 1 ? a : negation(a);
  const View seen = view(type, {a, b}, "a comparison");
  return builder_.binary(Op::equal, unmasked(a, seen.bits), unmasked(b, seen.bits), seen.bits);
}

NodeId Arithmetic::negation(NodeId truth) {
  const Node& node = builder_.program().nodes[truth];
  if (node.op == Op::bit_xor && node.b == one_ && facts_.fits(node.a, 1)) return node.a;
  return builder_.bit_xor(truth, one_);
}

NodeId Arithmetic::conjunction(NodeId a, NodeId b) {
  if (const Integer* known = integer_of(a)) return *known == 0 ? a : b;
  return builder_.bit_and(a, b);
}

NodeId Arithmetic::disjunction(NodeId a, NodeId b) {
  if (const Integer* known = integer_of(a)) return *known == 0 ? b : a;
  return builder_.bit_or(a, b);
}

}  // namespace tfun::lang::reader
