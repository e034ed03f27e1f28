// The constants and functions of the languages' standard libraries that hashes and generators use.

#include <algorithm>
#include <array>

#include "lang/reader/interpreter.h"
#include "lang/reader/intrinsics.h"

namespace tfun::lang::reader {
namespace {

struct Method {
  std::string_view name;
  Operator op;
};

constexpr auto operator_methods = std::to_array<Method>({
    {"wrapping_add", Operator::add},
    {"wrapping_sub", Operator::subtract},
    {"wrapping_mul", Operator::multiply},
    {"wrapping_div", Operator::divide},
    {"wrapping_rem", Operator::remainder},
    {"wrapping_pow", Operator::power},
    {"wrapping_shl", Operator::shift_left},
    {"wrapping_shr", Operator::shift_right},
    {"pow", Operator::power},
});

/// The type that a name such as UINT32_MAX or MaxUint32 speaks of.
std::optional<TypeName> limited_type(std::string_view name) {
  if (name.starts_with("Max") || name.starts_with("Min"))
    return builtin_type(name.substr(3), Language::c);
  if (!name.ends_with("_MAX") && !name.ends_with("_MIN") && !name.ends_with("_C"))
    return std::nullopt;
  const std::string_view stem = name.substr(0, name.rfind('_'));
  if (stem == "INT" || stem == "UINT")
    return builtin_type(stem == "INT" ? "int" : "uint", Language::c);
  if (is_among(stem, "ULONG ULLONG SIZE")) return builtin_type("ulong", Language::c);
  return stem.find("INT") != std::string_view::npos ? builtin_type(stem, Language::c)
                                                    : std::nullopt;
}

}  // namespace

std::optional<Value> Interpreter::named_constant(Node node) {
  const std::string_view name = node->text;
  if (is_among(name, "true false True False")) return math_.truth_value(name.size() == 4);
  if (name == "CHAR_BIT") return math_.count(8);
  if (name == "w" && setup_.knows_w) {
    math_.findings().uses_w = true;
    const Width digits = setup_.ring.prime != 0 ? setup_.ring.width : all_widths;
    return math_.count(digits != all_widths ? digits : math_.word_bits("w"));
  }
  const std::optional<TypeName> named = node->type != nullptr ? *node->type : limited_type(name);
  if (!named || named->form != TypeName::Form::integer) return std::nullopt;
  const Type type = type_of(&*named);
  const Width digits = type.bits - (type.is_signed ? 1 : 0);
  if (name == "BITS") return Value{fixed(32, false), math_.builder().number(type.bits)};
  if (is_among(name, "SIZE digits")) return math_.count(name == "SIZE" ? type.bits : digits);
  const auto says = [&](std::initializer_list<std::string_view> words) {
    return std::any_of(words.begin(), words.end(), [&](std::string_view word) {
      return name.find(word) != std::string_view::npos;
    });
  };
  if (!says({"MAX", "Max", "max", "MIN", "Min", "min"})) return std::nullopt;
  const Integer value = says({"MAX", "Max", "max"}) ? mask(digits)
                        : type.is_signed            ? Integer(-power_of_two(digits))
                                                    : Integer(0);
  // C's narrow limits are ints, and Go's have no type.
  const bool is_plain =
      !has_static_types() || in(Language::go) || (node->type == nullptr && type.bits < 32);
  return Value{is_plain ? math_.count(0).type : type, math_.builder().constant(value)};
}

Value Interpreter::library_call(Node callee, const Values& given) {
  const std::string_view name = callee->text;
  if (is_among(name, "panic unreachable")) {
    // Whether it is reached may depend on the width.
    math_.word_bits("a check of the input");
    if (setup_.ring.width != all_widths) math_.fail("the function may fail here");
    return {};
  }
  for (const Value& argument : given) {
    if (argument.is(Kind::unreadable)) return argument;
  }
  Values arguments = given;
  // u32::wrapping_mul(a, b)
  if (callee->type != nullptr && in(Language::rust) && !arguments.empty())
    arguments[0] = cast(arguments[0], callee->type);
  std::optional<Value> result =
      arguments.empty() ? named_constant(callee) : sequence_call(name, arguments);
  if (!result && arguments.size() == 1) result = conversion_call(callee, arguments[0]);
  if (!result && arguments.size() == 1) result = unary_call(name, arguments[0]);
  if (!result && arguments.size() == 2) result = binary_call(name, arguments[0], arguments[1]);
  if (!result && arguments.size() == 3 && name == "pow")
    result = math_.power_modulo(arguments[0], arguments[1], arguments[2]);
  if (!result && in(Language::glsl) && is_among(name, "uvec2 uvec3 uvec4") && !arguments.empty()) {
    const std::size_t size = name.back() - '0';
    if (arguments.size() == 1) arguments.assign(size, Value(arguments[0]));
    for (Value& part : arguments) part = math_.convert(part, fixed(32, false));
    result = list_of(unpacked(list_of(arguments), size));
  }
  if (!result) result = call_intrinsic(math_, callee->qualifier, name, arguments);
  if (result) return *result;
  if (dialect_.math && arguments.size() == 1)
    math_.fail("the function '{}' is not known; for a product write *", name);
  math_.fail("the function '{}' is not known{}", name,
             math_.means(Language::bare) && name.size() == 1
                 ? ": for a product write *, or give --math"
                 : ": add its definition");
}

std::optional<Value> Interpreter::sequence_call(std::string_view name, const Values& arguments) {
  const Value& first = arguments.front();
  const auto number = [&](const Value& value) {
    const std::optional<Integer> known = math_.constant(value);
    if (!known) math_.fail("the step of a range must be a constant");
    return *known;
  };
  if (name == "range" || (name == "indices" && !first.is(Kind::aggregate))) {
    if (arguments.size() == 1) return range(math_.count(0), first, 1, false);
    return range(first, arguments[1], arguments.size() > 2 ? number(arguments[2]) : 1, false);
  }
  if (!first.is(Kind::aggregate)) return std::nullopt;
  if (name == "lookup" && arguments.size() == 2)
    return look_up(first, math_.settle(arguments[1]).id, true);
  if (name == "fold" && arguments.size() == 3 && arguments[2].is(Kind::function)) {
    Value total = arguments[1];
    for (const Value& value : items_of(first))
      total = invoke(Closure(closures_[arguments[2].id]), {total, value});
    return total;
  }
  if (name == "step_by" && arguments.size() == 2 && number(arguments[1]) > 0) {
    Values kept;
    const Values all = items_of(first);
    for (Integer i = 0; i < all.size(); i += number(arguments[1])) kept.push_back(all[i.get_ui()]);
    return list_of(kept);
  }
  if (arguments.size() != 1) return std::nullopt;
  if (is_among(name, "iter into_iter copied cloned")) return first;
  if (is_among(name, "len size")) {
    return math_.convert(math_.count(cells_of(first).size()),
                         in(Language::rust) || in(Language::c) ? fixed(64, false)
                                                               : math_.settle(math_.count(0)).type);
  }
  if (!is_among(name, "sum rev reversed list tuple enumerate indices")) return std::nullopt;
  Values values = items_of(first);
  if (name == "sum") {
    Value total = values.empty() ? math_.count(0) : values.front();
    for (std::size_t i = 1; i < values.size(); ++i)
      total = math_.binary(Operator::add, total, values[i]);
    return total;
  }
  if (name.starts_with("rev")) std::reverse(values.begin(), values.end());
  for (std::size_t i = 0; is_among(name, "enumerate indices") && i < values.size(); ++i) {
    const Value index = in(Language::rust) ? math_.convert(math_.count(i), fixed(64, false))
                                           : math_.settle(math_.count(i));
    values[i] = name == "indices" ? index : tuple_of({index, values[i]});
  }
  return list_of(values);
}

std::optional<Value> Interpreter::conversion_call(Node callee, const Value& value) {
  const std::string_view name = callee->text;
  const auto as = [&](Type type) { return math_.convert(value, type); };
  if (is_among(name, "Wrapping clone unwrap") || (name == "from" && callee->type != nullptr))
    return value;
  if (name == "into" && in(Language::rust)) return Value{{Kind::untyped}, math_.exact(value)};
  if (name == "toUnsignedLong") return math_.convert(as(fixed(32, false)), fixed(64, true));
  if (const std::optional<TypeName> type =
          name.ends_with("_C") ? limited_type(name) : std::nullopt) {
    return has_static_types() && type->bits >= 32 ? cast(value, &*type) : value;
  }
  if (in(Language::python)) {
    if (name == "int") return as({Kind::integer});
    if (name == "float") return math_.floating_point();
    const std::optional<TypeName> type =
        builtin_type(name.substr(name.starts_with("c_") ? 2 : 0), Language::python);
    if (type) return cast(value, &*type);
  }
  if (!in(Language::javascript)) return std::nullopt;
  if (name.ends_with("Array") && value.is(Kind::aggregate)) {
    const std::optional<TypeName> type = builtin_type(name.substr(0, name.size() - 5), Language::c);
    if (!type) return std::nullopt;
    Aggregate array;
    for (const Value& part : items_of(value)) {
      array.items.push_back(memory_.add({.value = cast(part, &*type), .type = type_of(&*type)}));
    }
    return add(std::move(array));
  }
  if (is_among(name, "floor trunc")) return math_.rounded(value, name == "floor");
  if (name == "BigInt") return as({Kind::integer});
  if (name != "Number") return std::nullopt;
  const Value number = as({Kind::number});
  return math_.facts().fits(number.id, 54, true) ? number : math_.floating_point();
}

std::optional<Value> Interpreter::unary_call(std::string_view name, const Value& a) {
  if (name == "wrapping_neg") return math_.unary(Operator::negate, a);
  const auto magnitude = [&] {
    const Value is_negative = math_.binary(Operator::less, a, math_.count(0));
    return math_.select(math_.truth(is_negative), math_.unary(Operator::negate, a), a);
  };
  if (is_among(name, "abs wrapping_abs") && !math_.means(Language::bare)) {
    if (in(Language::c) && math_.settle(a).type != fixed(32, true))
      math_.fail("abs can be read for an int only");
    return magnitude();
  }
  if (name == "count_zeros")
    return call_intrinsic(math_, {}, "count_ones",
                          std::array{math_.unary(Operator::complement, a)});
  if (is_among(name, "__builtin_parity __builtin_parityl __builtin_parityll")) {
    const std::optional<Value> ones =
        call_intrinsic(math_, {}, name.ends_with('l') ? "popcount64" : "popcount32", std::array{a});
    return math_.binary(Operator::bit_and, ones.value_or(Value()), math_.count(1));
  }
  if (!in(Language::python) || !is_among(name, "bit_count bit_length")) return std::nullopt;
  const NodeId node = math_.exact(math_.facts().is_natural(math_.exact(a)) ? a : magnitude());
  const Interval* known = math_.facts().interval(node);
  if (known == nullptr && setup_.ring.width != all_widths)
    math_.fail("the operand of {} can grow too large to follow: mask it first", name);
  const Width bits = std::max(math_.word_bits(name), known != nullptr ? known->bits() : 1);
  Builder& builder = math_.builder();
  return Value{{Kind::integer},
               name == "bit_count" ? builder.unary(Op::popcount, node, bits)
                                   : builder.sub(builder.number(bits),
                                                 builder.unary(Op::leading_zeros, node, bits))};
}

std::optional<Value> Interpreter::binary_call(std::string_view name, const Value& a,
                                              const Value& b) {
  const auto* method = std::find_if(operator_methods.begin(), operator_methods.end(),
                                    [&](const Method& known) { return known.name == name; });
  if (method != operator_methods.end()) {
    if (name == "pow" && has_static_types() && !in(Language::rust)) return math_.floating_point();
    if (!is_shift(method->op)) return math_.binary(method->op, a, b);
    const Value word = math_.settle(a);
    const Value size = math_.count(word.is(Kind::fixed) ? word.type.bits : math_.word_bits(name));
    return math_.binary(method->op, word, math_.binary(Operator::remainder, b, size));
  }
  if (is_among(name, "min max")) {
    const NodeId is_less = math_.truth(math_.binary(Operator::less, a, b));
    return name == "min" ? math_.select(is_less, a, b) : math_.select(is_less, b, a);
  }
  if (math_.means(Language::bare)) {
    if (is_among(name, "binomial binom")) return math_.binomial(a, b);
    if (name != "delta") return std::nullopt;
    return math_.binary(Operator::bit_and, math_.binary(Operator::shift_right, b, a),
                        math_.count(1));
  }
  Builder& builder = math_.builder();
  if (name == "imul") {
    const Type type = fixed(32, true);
    const Value first = math_.convert(a, type);
    math_.charge();
    return Value{type, builder.mul(first.id, math_.convert(b, type).id)};
  }
  if (is_among(name, "asUintN asIntN")) {
    const std::optional<Integer> bits = math_.constant(a);
    if (!bits || *bits < 1 || *bits > max_width)
      math_.fail("the size must be a constant from 1 to {}", max_width);
    const auto size = static_cast<Width>(bits->get_ui());
    const NodeId node = math_.exact(b);
    return Value{{Kind::integer},
                 name == "asIntN" ? builder.unary(Op::sign_extend, node, size)
                                  : builder.truncate(node, size)};
  }
  if (is_among(name, "Mul64 Mul32 multiplyHigh unsignedMultiplyHigh __umulh")) {
    const Width bits = name == "Mul32" ? 32 : 64;
    const Type type = fixed(bits, in(Language::java));
    const Type factor = fixed(bits, name == "multiplyHigh");
    const NodeId first = math_.exact(math_.convert(a, factor));
    const NodeId product = builder.mul(first, math_.exact(math_.convert(b, factor)));
    const Value high{type, builder.shr(product, bits, 2 * bits)};
    return in(Language::go) ? tuple_of({high, {type, product}}) : high;
  }
  if (in(Language::java) && is_among(name, "floorMod floorDiv")) {
    // The remainder of a long by an int is an int.
    const Type type =
        math_.meeting_type(math_.settle(name == "floorMod" ? b : a), math_.settle(b).type);
    if (!math_.is_nonzero(b.type, b.id)) math_.fail("the divisor may be 0");
    const NodeId first = math_.exact(a);
    return Value{type, math_.long_division(name == "floorDiv", true, {Kind::integer}, first,
                                           math_.exact(b))};
  }
  return std::nullopt;
}

}  // namespace tfun::lang::reader
