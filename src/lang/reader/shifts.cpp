// A count of the type's size or more is undefined in C, GLSL and Rust, is reduced in Java and
// JavaScript, and shifts everything out in Go, Python and bare text.

#include <algorithm>
#include <bit>

#include "lang/reader/arithmetic.h"

namespace tfun::lang::reader {

Value Arithmetic::shift(Operator op, const Value& a, const Value& count) {
  const bool left = op == Operator::shift_left;
  if (!left || !is_constant(count)) require_binary("a shift");
  Type type = a.type;
  if (means(Language::bare)) type = {Kind::word};
  if (means(Language::javascript) || means(Language::python)) {
    const bool is_big = means(Language::javascript) && common_type(a, count).kind == Kind::integer;
    if (means(Language::javascript) && !is_big) type = fixed(32, true);
    if (is_big && op == Operator::shift_right_unsigned) fail("a BigInt has no >>>");
    if (means(Language::python) && count.is(Kind::fixed)) type = common_type(a, count);
  }
  const NodeId operand = convert(a, type).id;
  if (op == Operator::rotate_left || op == Operator::rotate_right) {
    if (!means(Language::bare)) fail("this language has no operator <<<");
    return {type, rotate(operand, count, word_bits("a rotation"), op == Operator::rotate_left)};
  }
  Type seen = type;
  if (op == Operator::shift_right_unsigned) {
    if (!means(Language::bare) && !means(Language::java) && !means(Language::javascript)) {
      fail("this language has no operator >>>");
    }
    seen.is_signed = false;
    if (means(Language::javascript)) type = seen;
  }
  const NodeId amount = shift_count(type, count);
  if (const Integer* known = integer_of(amount)) {
    if (*known == 0) return {type, operand};
    return make(type, shift_by_constant(left, seen, operand, Integer(*known)));
  }
  return {type, shift_by_variable(left, seen, operand, amount)};
}

/// A node that is the count itself, and is not negative.
NodeId Arithmetic::shift_count(Type type, const Value& count) {
  if (type.kind == Kind::word) {
    const Integer* known = integer_of(count.id);
    if (known == nullptr) {
      if (is_constant(count)) fail("a shift count must be a whole number");
      return count.id;
    }
    if (count.from_let && (*known < 0 || ring_.width != all_widths)) return exact({type, count.id});
    if (*known < 0) fail("the shift count {} is negative", known->get_str());
    return count.id;
  }
  if (type.kind == Kind::fixed && (means(Language::java) || means(Language::javascript))) {
    const NodeId node = convert(count, fixed(32, true)).id;
    const auto bits = static_cast<Width>(std::bit_width(type.bits - 1));
    return facts_.fits(node, bits) ? node : builder_.truncate(node, bits);
  }
  const NodeId node = exact(count);
  const Interval* known = facts_.interval(node);
  if (known == nullptr && ring_.width == all_widths)
    return word_bits("a shift by a variable"), node;
  const auto undefined = [&](std::string message) {
    return Refusal{std::move(message), place_, true};
  };
  if (known == nullptr || known->low < 0) {
    throw undefined(is_constant(count)
                        ? "the shift count is negative"
                        : "the shift count may be negative: mask it, or fix it with --let");
  }
  const bool is_bounded = means(Language::c) || means(Language::glsl) || means(Language::rust);
  if (is_bounded && known->high >= type.bits) {
    if (known->low == known->high) {
      throw undefined(fmt::format("a shift of a {}-bit value by {} is undefined", type.bits,
                                  known->high.get_str()));
    }
    throw undefined(fmt::format(
        "the shift count may reach {}, which is undefined: mask it with & {}, or fix it with --let",
        type.bits, type.bits - 1));
  }
  return node;
}

NodeId Arithmetic::shift_by_constant(bool left, Type type, NodeId a, const Integer& count) {
  const bool is_unbounded = type.kind == Kind::integer || ring_.is_modular();
  if (left && is_unbounded && count > 2 * max_width)
    fail("a shift by {} is wider than any word", count.get_str());
  const auto amount = static_cast<Width>(std::min(count, Integer(4 * max_width)).get_ui());
  const bool makes_constant = left && integer_of(a) != nullptr;
  findings_.least_width =
      std::max(findings_.least_width, std::min(amount + (makes_constant ? 0 : 1), Width{64}));
  if (left)
    return type.kind == Kind::fixed && amount >= type.bits ? builder_.number(0)
                                                           : builder_.shl(a, amount);
  const bool is_word_constant =
      type.kind == Kind::word && builder_.program().constant(a) != nullptr;
  if (ring_.width == all_widths && type.kind != Kind::fixed && !is_word_constant) {
    if (!findings_.shifts_right) findings_.shifts_right = Refusal{"a right shift", place_};
    return builder_.shr(a, amount, 0);
  }
  const View seen = view(type, {a}, "a right shift");
  const NodeId operand = unmasked(a, seen.bits);
  return seen.is_signed ? builder_.sar(operand, amount, seen.bits)
                        : builder_.shr(operand, amount, seen.bits);
}

NodeId Arithmetic::shift_by_variable(bool left, Type type, NodeId a, NodeId count) {
  constexpr std::string_view what = "a shift by a variable";
  const Interval* reach = type.kind == Kind::word ? nullptr : facts_.interval(count);
  if (reach == nullptr)
    return builder_.binary(left ? Op::shl_by : Op::shr_by, a, count, word_bits(what));
  const Integer most = reach->high;
  View seen = left && type.kind == Kind::fixed ? View{type.bits, false} : view(type, {a}, what);
  if (left && type.kind == Kind::integer) {
    if (most > 2 * max_width)
      fail("this shift count may be too large to follow: mask it, or fix it with --let");
    seen.bits += static_cast<Width>(most.get_ui());
  }
  // The operator reads no more bits of the count than of the value.
  if (bit_length(most) > seen.bits) {
    const NodeId size = builder_.number(seen.bits);
    count = builder_.select(builder_.binary(Op::less, count, size, bit_length(most)), count, size);
  }
  const Op op = left ? Op::shl_by : seen.is_signed ? Op::sar_by : Op::shr_by;
  const NodeId result = builder_.binary(op, unmasked(a, seen.bits), count, seen.bits);
  return left && seen.is_signed ? builder_.unary(Op::sign_extend, result, seen.bits) : result;
}

NodeId Arithmetic::rotate(NodeId a, const Value& count, Width bits, bool leftwards) {
  charge();
  const bool wraps = count.is(Kind::word) && count.from_let;
  if (const std::optional<Integer> known =
          constant(wraps ? Value{{Kind::integer}, exact(count)} : count)) {
    const auto amount = static_cast<Width>(mpz_fdiv_ui(known->get_mpz_t(), bits));
    if (*known > 32) findings_.least_width = std::max(findings_.least_width, Width{64});
    return builder_.rotl(unmasked(a, bits), leftwards ? amount : bits - amount, bits);
  }
  const bool is_plain = count.is(Kind::word) && (bits == ring_.width || ring_.width == all_widths);
  NodeId amount = is_plain ? count.id : exact(count);
  if (!std::has_single_bit(bits) && (!leftwards || !is_plain)) {
    const Value size{{Kind::integer}, builder_.number(bits)};
    amount = is_plain ? builder_.binary(Op::rem, amount, size.id, bits)
                      : long_division(false, true, size.type, amount, size.id);
    if (!leftwards) amount = builder_.sub(size.id, amount);
  } else if (!leftwards) {
    amount = builder_.negate(amount);
  }
  return builder_.binary(Op::rotl_by, unmasked(a, bits), amount, bits);
}

std::optional<Value> Arithmetic::as_rotation(const Value& a, const Value& left,
                                             const Value& right) {
  const bool is_candidate = a.is(Kind::fixed) && !a.type.is_signed && promoted(a).type == a.type &&
                            left.is_node() && right.is_node() && !means(Language::javascript);
  if (!is_candidate) return std::nullopt;
  const Width bits = a.type.bits;
  // With a count of 0 the other shift is undefined, but no processor or compiler makes it differ.
  const auto completes = [&](const Value& count, const Value& rest) {
    const NodeId amount = exact(count);
    const NodeId size = builder_.number(bits);
    const Interval* known = facts_.interval(amount);
    if (known == nullptr || known->low < 0 || known->high > bits) return false;
    if (known->low == known->high && known->low > 0 && known->low < bits) return false;
    return rest.id == builder_.sub(size, amount) || rest.id == builder_.sub(size, count.id);
  };
  if (completes(left, right)) return Value{a.type, rotate(a.id, left, bits, true)};
  if (completes(right, left)) return Value{a.type, rotate(a.id, right, bits, false)};
  return std::nullopt;
}

}  // namespace tfun::lang::reader
