// The types of literals, the type in which two operands meet, and the way from one type to another.

#include <algorithm>

#include "lang/reader/arithmetic.h"

namespace tfun::lang::reader {
namespace {

constexpr Type int32 = fixed(32, true);
constexpr Type int64 = fixed(64, true);

}  // namespace

Value Arithmetic::literal(const Literal& literal) {
  const bool is_big = literal.suffix == "n";
  if (means(Language::javascript) && !is_big && bit_length(literal.value) > 53 &&
      literal.value != Integer(literal.value.get_d())) {
    fail("{} is past 2**53, where JavaScript rounds it: use a BigInt", to_hex(literal.value));
  }
  const NodeId node = builder_.constant(literal.value);
  switch (dialect_.meaning) {
    case Language::bare: return {{Kind::word}, node};
    case Language::python: return {{Kind::integer}, node};
    case Language::javascript: return {{is_big ? Kind::integer : Kind::number}, node};
    case Language::go:
    case Language::rust: {
      const std::optional<TypeName> type = builtin_type(literal.suffix, Language::rust);
      return {type ? fixed(type->bits, type->is_signed) : Type{Kind::untyped}, node};
    }
    default: return {literal_type(literal), node};
  }
}

/// In C, Java and GLSL.
Type Arithmetic::literal_type(const Literal& literal) const {
  const bool is_unsigned = literal.suffix.find('u') != std::string::npos;
  const bool is_long = literal.suffix.find_first_of("lz6") != std::string::npos;
  const Width bits = bit_length(literal.value);
  if (means(Language::c)) {
    const bool may_be_unsigned = is_unsigned || !literal.is_decimal;
    if (!is_long && !is_unsigned && bits < 32) return int32;
    if (!is_long && may_be_unsigned && bits <= 32) return fixed(32, false);
    if (!is_unsigned && bits < 64) return int64;
    if (bits <= 64) return fixed(64, false);
    fail("{} does not fit in 64 bits, as a literal of C must", to_hex(literal.value));
  }
  const Width size = is_long ? 64 : 32;
  if (means(Language::java) && is_unsigned) fail("Java has no unsigned literals");
  if (bits > size ||
      (means(Language::java) && literal.is_decimal && literal.value > power_of_two(size - 1))) {
    fail("{} does not fit in {} bits{}", literal.value.get_str(), size,
         is_long ? "" : ": add the suffix L");
  }
  return fixed(size, !is_unsigned);
}

Value Arithmetic::count(const Integer& value) {
  Value result = literal({value, ""});
  if (result.is(Kind::word)) result.type.kind = Kind::integer;
  return result;
}

Value Arithmetic::unreadable(Refusal why) {
  refusals_.push_back(std::move(why));
  return {{Kind::unreadable}, static_cast<std::uint32_t>(refusals_.size() - 1)};
}

Value Arithmetic::floating_point() {
  return unreadable({"a floating-point number cannot be read", place_});
}

bool Arithmetic::is_floating_point(const Value& value) const {
  return value.is(Kind::unreadable) &&
         refusals_[value.id].message.find("floating-point") != std::string::npos;
}

void Arithmetic::require_number(const Value& value) const {
  switch (value.type.kind) {
    case Kind::unreadable: throw Refusal(refusals_[value.id]);
    case Kind::quotient:
      fail("JavaScript's / gives a floating-point number: round it with Math.floor");
    case Kind::pointer:
    case Kind::aggregate: fail("a number is needed here, not a pointer, array or structure");
    case Kind::function: fail("a number is needed here, not a function");
    case Kind::none: fail("a number is needed here, and this has no value");
    default: break;
  }
}

Value Arithmetic::settle(const Value& value) {
  if (value.is(Kind::untyped) || value.is(Kind::postponed)) {
    const Type type = means(Language::go) ? int64 : int32;
    // Rust would have inferred a larger type from a later use.
    if (value.is(Kind::untyped) && !facts_.fits(value.id, type.bits, true))
      return {fixed(128, true), value.id};
    return convert(value, type);
  }
  require_number(value);
  return value;
}

Value Arithmetic::convert(const Value& value, Type type) {
  if (value.type == type) return value;
  check_stack(place_);
  if (value.is(Kind::postponed)) {
    const Operation operation = postponed_[value.id];
    const Value a = convert(operation.a, type);
    return binary(operation.op, a, operation.b);
  }
  if (value.is(Kind::quotient) && type.kind == Kind::fixed)
    return convert(rounded(value, false), type);
  require_number(value);
  if (type.kind == Kind::boolean) return {type, truth(value)};
  const bool narrows =
      type.kind == Kind::fixed && value.is(Kind::fixed) && value.type.bits >= type.bits;
  return {type, narrows || type.kind == Kind::word ? value.id : exact(value), value.from_let};
}

NodeId Arithmetic::exact(const Value& value) {
  if (!value.is_node()) return exact(settle(value));
  if (value.is(Kind::word) && !ring_.is_modular()) {
    if (ring_.width == all_widths && facts_.fits(value.id, 1)) return value.id;
    const Width bits = word_bits("this operator");
    return facts_.fits(value.id, bits) ? value.id : builder_.truncate(value.id, bits);
  }
  const Type type = value.type;
  if (type.kind != Kind::fixed) return value.id;
  if (const Integer* known = integer_of(value.id)) {
    if (*known >= 0 && bit_length(*known) < type.bits) return value.id;
    return builder_.constant(type.is_signed ? signed_bits(*known, type.bits)
                                            : low_bits(*known, type.bits));
  }
  if (facts_.fits(value.id, type.bits, type.is_signed)) return value.id;
  return type.is_signed ? builder_.unary(Op::sign_extend, unmasked(value.id, type.bits), type.bits)
                        : builder_.truncate(value.id, type.bits);
}

NodeId Arithmetic::truth(const Value& value) {
  if (value.is(Kind::boolean)) return value.id;
  const Value plain = settle(value);
  return binary(Operator::unequal, plain, {plain.type, zero_}).id;
}

std::optional<Integer> Arithmetic::constant(const Value& value) {
  const Value plain = value.is(Kind::untyped) ? value : settle(value);
  if (!is_constant(plain)) return std::nullopt;
  const Integer* known = integer_of(plain.is(Kind::word) ? plain.id : exact(plain));
  if (known == nullptr) fail("a whole number is needed here");
  return *known;
}

Value Arithmetic::promoted(const Value& value) {
  const bool promotes = means(Language::c) || means(Language::java) || means(Language::glsl);
  if (value.is(Kind::boolean)) {
    if (means(Language::go) || means(Language::rust)) return value;
    return {promotes ? int32 : means(Language::bare) ? Type{Kind::word} : count(0).type, value.id};
  }
  return promotes && value.is(Kind::fixed) && value.type.bits < 32 ? convert(value, int32) : value;
}

Type Arithmetic::meeting_type(const Value& value, Type other) {
  return common_type(promoted(value), promoted({other, builder_.number(0)}));
}

/// Of two promoted values.
Type Arithmetic::common_type(const Value& a, const Value& b) {
  if (means(Language::javascript)) {
    if (a.is(Kind::integer) != b.is(Kind::integer))
      fail("JavaScript does not mix BigInts and numbers");
    return {a.is(Kind::integer) ? Kind::integer : Kind::number};
  }
  if (a.type == b.type) return a.type;
  if (means(Language::bare)) return {Kind::word};
  if (!a.is(Kind::fixed) || !b.is(Kind::fixed)) {
    if (a.is(Kind::fixed) || b.is(Kind::fixed)) return a.is(Kind::fixed) ? a.type : b.type;
    if (a.is(Kind::boolean) || b.is(Kind::boolean)) fail("a truth value and a number do not mix");
    return means(Language::go) ? int64 : int32;
  }
  if (means(Language::rust) || means(Language::go) || means(Language::python)) {
    const auto name = [](Type type) {
      return fmt::format("{}{}", type.is_signed ? 'i' : 'u', type.bits);
    };
    fail("the operands have different types, {} and {}: add a conversion", name(a.type),
         name(b.type));
  }
  if (a.type.bits != b.type.bits) return a.type.bits > b.type.bits ? a.type : b.type;
  return fixed(a.type.bits, false);
}

Value Arithmetic::select(NodeId condition, const Value& if_true, const Value& if_false) {
  if (if_true == if_false) return if_true;
  if (if_true.is(Kind::unreadable)) return if_true;
  if (if_false.is(Kind::unreadable)) return if_false;
  charge();
  require_binary("a branch on the input");
  require_2_adic(if_true);
  require_2_adic(if_false);
  Value a = if_true;
  Value b = if_false;
  if (a.type != b.type || !a.is_node()) {
    a = promoted(a);
    b = promoted(b);
    if (a.is(Kind::postponed) && b.is(Kind::postponed)) fail("give one of these literals a type");
    const Type type = common_type(a, b);
    a = convert(a, type);
    b = convert(b, type);
  }
  require_number(a);
  const Node test = builder_.program().nodes[condition];
  if (test.op == Op::bit_xor && negation(condition) == test.a) {
    return {a.type, builder_.select(test.a, b.id, a.id)};
  }
  return {a.type, builder_.select(condition, a.id, b.id)};
}

Value Arithmetic::postpone(Kind kind, Operator op, const Value& a, const Value& b) {
  postponed_.push_back({op, a, b});
  return {{kind}, static_cast<std::uint32_t>(postponed_.size() - 1)};
}

/// Keeps a typed constant small, since only its low bits count.
Value Arithmetic::make(Type type, NodeId node) {
  const Integer* known = type.kind == Kind::fixed ? integer_of(node) : nullptr;
  if (known == nullptr || bit_length(*known) <= type.bits) return {type, node};
  return {type, builder_.constant(low_bits(*known, type.bits))};
}

Arithmetic::View Arithmetic::view(Type type, std::initializer_list<NodeId> operands,
                                  std::string_view what) {
  const auto all = [&](auto&& holds) {
    return std::all_of(operands.begin(), operands.end(), holds);
  };
  if (type.kind == Kind::word) return {word_bits(what), false};
  if (!all([&](NodeId id) { return integer_of(id) != nullptr; })) word_bits(what);
  const bool is_fixed = type.kind == Kind::fixed;
  // The width itself is the size that the provers know best.
  const Width plain =
      std::min(ring_.width, is_fixed ? type.bits - (type.is_signed ? 1 : 0) : ring_.width);
  if (plain != all_widths && (!is_fixed || type.is_signed || plain < type.bits) &&
      all([&](NodeId id) { return facts_.fits(id, plain); })) {
    return {is_fixed && plain != ring_.width ? type.bits : plain, false};
  }
  if (is_fixed) return {type.bits, type.is_signed};
  if (!all([&](NodeId id) { return facts_.interval(id) != nullptr; })) {
    if (ring_.width == all_widths) return {word_bits(what), false};
    fail("the operand of {} can grow too large to follow: mask it first", what);
  }
  View result{1, !all([&](NodeId id) { return facts_.is_natural(id); })};
  for (const NodeId id : operands) {
    const Interval& known = *facts_.interval(id);
    // One more bit keeps the quotient of the least number and -1.
    result.bits = std::max(result.bits, result.is_signed ? known.signed_size() + 1 : known.bits());
  }
  return result;
}

NodeId Arithmetic::unmasked(NodeId node, Width bits) const {
  const Node& outer = builder_.program().nodes[node];
  if (outer.op == Op::sign_extend && outer.bits >= bits && bits != 0) return outer.a;
  const Integer* known = outer.op == Op::bit_and && bits != 0 ? integer_of(outer.b) : nullptr;
  return known != nullptr && *known == mask(bits) ? outer.a : node;
}

const Integer* Arithmetic::integer_of(NodeId node) const {
  const Rational* value = builder_.program().constant(node);
  return value != nullptr && value->get_den() == 1 ? &value->get_num() : nullptr;
}

void Arithmetic::require_2_adic(const Value& value) const {
  if (!dialect_.math || ring_.is_modular() || !is_constant(value)) return;
  const Rational& known = *builder_.program().constant(value.id);
  if (!bit_at(known.get_den(), 0)) {
    fail("{} is not a 2-adic integer: its denominator is even", known.get_str().substr(0, 60));
  }
}

void Arithmetic::require_binary(std::string_view what) const {
  if (ring_.is_modular()) {
    fail("{} has no meaning modulo {}: only +, -, *, / and powers have", what,
         ring_.prime != 0 ? "powers of " + ring_.prime.get_str() : ring_.modulus.get_str());
  }
}

}  // namespace tfun::lang::reader
