// Quotients, remainders and powers: truncated in C, floored in Python, 2-adic in papers.

#include <algorithm>

#include "lang/reader/arithmetic.h"

namespace tfun::lang::reader {
namespace {

constexpr unsigned long max_binomial_order = 4096;

bool is_power_of_two(const Integer& value) {
  return value > 0 && mpz_popcount(value.get_mpz_t()) == 1;
}

}  // namespace

Value Arithmetic::divide(Operator op, Type type, NodeId a, NodeId b) {
  const bool wants_quotient = op == Operator::divide || op == Operator::double_slash;
  const bool floors = means(Language::python);
  if (type.kind == Kind::fixed && integer_of(b) != nullptr) b = exact({type, b});
  const std::optional<Integer> divisor =
      integer_of(b) != nullptr ? std::optional(*integer_of(b)) : std::nullopt;
  const bool rounds_down =
      floors || type.kind == Kind::word || (type.kind == Kind::fixed && !type.is_signed) ||
      (type.kind == Kind::fixed ? facts_.fits(a, type.bits - 1) : facts_.is_natural(a));
  NodeId result = 0;
  if (divisor && is_power_of_two(*divisor) && rounds_down) {
    const Width exponent = trailing_zeros(*divisor);
    result = !wants_quotient ? builder_.truncate(a, exponent)
             : exponent == 0 ? a
                             : shift_by_constant(false, type, a, exponent);
  } else {
    if (!is_nonzero(type, b) && (ring_.width != all_widths || divisor)) {
      if (divisor && *divisor != 0)
        fail("the divisor {} is 0 in {} bits", divisor->get_str(), ring_.width);
      if (divisor) fail("this divides by 0");
      fail("the divisor may be 0: make it odd with | 1, or fix it with --let");
    }
    if (divisor && type.kind == Kind::word && ring_.width != all_widths &&
        bit_length(*divisor) > ring_.width) {
      findings_.hints.push_back(
          fmt::format("the divisor {} does not fit in {} bits, and was reduced", divisor->get_str(),
                      ring_.width));
    }
    result = long_division(wants_quotient, floors, type, a, b);
  }
  if (divisor && !wants_quotient) findings_.remainders[result] = *divisor;
  return {type, result};
}

NodeId Arithmetic::long_division(bool wants_quotient, bool floors, Type type, NodeId a, NodeId b) {
  const View seen = view(type, {a, b}, wants_quotient ? "a division" : "a remainder");
  const auto apply = [&](Op op, NodeId x, NodeId y) {
    return builder_.binary(op, x, y, seen.bits);
  };

  if (!seen.is_signed) return apply(wants_quotient ? Op::div : Op::rem, unmasked(a, seen.bits), b);
  const NodeId result = apply(wants_quotient ? Op::div_signed : Op::rem_signed, a, b);
  if (!floors) return result;
  // Truncation is one too high where the remainder is not 0 and has another sign than the divisor.
  const NodeId remainder = apply(Op::rem_signed, a, b);
  const NodeId zero = builder_.number(0);
  const bool is_positive = facts_.fits(b, seen.bits - 1);
  NodeId is_off =
      apply(Op::less_signed, is_positive ? remainder : builder_.bit_xor(remainder, b), zero);
  if (!is_positive) is_off = builder_.bit_and(is_off, negation(apply(Op::equal, remainder, zero)));
  if (wants_quotient) return builder_.sub(result, is_off);
  const NodeId floored = builder_.select(is_off, builder_.add(remainder, b), remainder);
  // The last remainder changes nothing, but shows the interval.
  return is_positive ? apply(Op::rem, floored, b) : floored;
}

bool Arithmetic::is_nonzero(Type type, NodeId value) {
  check_stack(place_);
  if (facts_.is_odd(value)) return true;
  if (assumed_ && ring_.width != all_widths && truth({type, value}) == *assumed_) return true;
  const Width bits = type.kind == Kind::fixed  ? type.bits
                     : type.kind == Kind::word ? ring_.width
                                               : 0;
  const Node& node = builder_.program().nodes[value];
  if (node.op == Op::sign_extend && (bits == 0 || node.bits <= bits))
    return is_nonzero(fixed(node.bits, true), node.a);
  for (const NodeId part :
       {value, node.op == Op::bit_or ? node.a : value, node.op == Op::bit_or ? node.b : value}) {
    const Interval* known = facts_.interval(part);
    if (known == nullptr) continue;
    // No multiple of 2^bits may lie in it.
    if (bits == 0 ? known->low > 0 || known->high < 0
                  : ((known->low - 1) >> bits) == (known->high >> bits))
      return true;
  }
  return false;
}

Value Arithmetic::rounded(const Value& value, bool down) {
  if (!value.is(Kind::quotient)) return value;
  const Operation division = postponed_[value.id];
  const Type type{Kind::number};
  const NodeId a = exact(division.a);
  const NodeId b = exact(division.b);
  // Below 2^53 a quotient is rounded by less than its distance from the next whole number.
  if (!facts_.fits(a, 54, true)) fail("this quotient may be rounded: its dividend can pass 2**53");
  if (!down || (facts_.is_natural(a) && facts_.is_natural(b)))
    return divide(Operator::divide, type, a, b);
  if (!is_nonzero(type, b)) fail("the divisor may be 0");
  return {type, long_division(true, true, type, a, b)};
}

Value Arithmetic::ratio(const Value& a, const Value& b) {
  const Type type{Kind::word};
  if (is_constant(b)) {
    const Rational divisor = *builder_.program().constant(b.id);
    if (divisor == 0) fail("this divides by 0");
    if (is_constant(a))
      return {type, builder_.constant(Rational(*builder_.program().constant(a.id) / divisor))};
  }
  require_2_adic(a);
  require_2_adic(b);
  if (!ring_.is_modular() && !facts_.is_odd(b.id)) {
    fail(
        "2-adic division needs an odd divisor, and this one {} even: u // v is u/(1 + 2v), and >> "
        "drops bits",
        is_constant(b) ? "is" : "may be");
  }
  return {type, builder_.binary(Op::ratio, a.id, b.id)};
}

/// A remainder that the final one makes invisible.
Value Arithmetic::reduce_modular(const Value& a, const Value& divisor) {
  const Integer* known = integer_of(divisor.id);
  if (known == nullptr || *known <= 0) fail("the modulus must be a positive constant");
  Integer needed = ring_.modulus;
  if (ring_.prime != 0)
    mpz_pow_ui(needed.get_mpz_t(), ring_.prime.get_mpz_t(), std::max(ring_.width, Width{1}));
  if (*known % needed != 0) {
    fail("a remainder modulo {} has no meaning modulo {}", known->get_str(),
         needed.get_str().substr(0, 60));
  }
  if (ring_.prime != 0 && ring_.width == all_widths && !findings_.needs_width) {
    findings_.needs_width = Refusal{"a remainder", place_};
  }
  findings_.remainders[a.id] = *known;
  return a;
}

Value Arithmetic::power(const Value& base, const Value& exponent) {
  const bool counts = is_constant(base) && is_constant(exponent) && !base.from_let &&
                      !exponent.from_let && exponent.is(Kind::integer) &&
                      integer_of(base.id) != nullptr && *integer_of(base.id) == 2;
  const Type type = means(Language::bare)   ? Type{counts ? Kind::integer : Kind::word}
                    : means(Language::rust) ? base.type
                                            : common_type(base, exponent);
  const NodeId x = means(Language::bare) ? base.id : convert(base, type).id;
  NodeId y = exponent.is(Kind::word) ? exponent.id : exact(exponent);
  if (exponent.from_let && exponent.is(Kind::word) && ring_.width != all_widths &&
      !ring_.is_modular())
    y = exact(exponent);
  if (integer_of(y) != nullptr) {
    const Integer count = *integer_of(y);
    if (count < 0 && !dialect_.math && !ring_.divides) {
      if (!means(Language::bare)) return floating_point();
      fail("a negative exponent needs --math, where it is a 2-adic inverse");
    }
    charge(2 * bit_length(count));
    const Value result = make(type, builder_.raise(x, abs(count)));
    if (type.kind == Kind::number && !facts_.fits(result.id, 54, true) &&
        !(integer_of(x) && *integer_of(x) == 2)) {
      fail("this power can pass 2**53, where JavaScript rounds it: use Math.imul or a BigInt");
    }
    return count >= 0 ? result : ratio({type, builder_.number(1)}, result);
  }
  require_2_adic(base);
  require_2_adic(exponent);
  // A remainder is dropped as it is read, which an exponent would notice.
  if (!findings_.remainders.empty()) require_binary("a variable power after a remainder");
  if (ring_.is_modular()) return {type, builder_.binary(Op::power, x, y)};
  if (integer_of(x) != nullptr && *integer_of(x) == 2 && !is_constant(exponent)) {
    return shift(Operator::shift_left, {type, builder_.number(1)}, exponent);
  }
  if (type.kind == Kind::number) fail("a power with a variable exponent may be rounded");
  if (!facts_.is_odd(x)) {
    fail("a power with a variable exponent needs an odd base, and this one {} even: {}",
         is_constant(base) ? "is" : "may be",
         dialect_.math ? "u ↑ v is (1 + 2u)^v" : "write (u | 1) ** v");
  }
  if (!means(Language::bare) && ring_.width != all_widths && !facts_.is_natural(y))
    fail("this exponent may be negative");
  return {type, builder_.binary(Op::power, x, y)};
}

Value Arithmetic::power_modulo(const Value& base, const Value& exponent, const Value& modulus) {
  const std::optional<Integer> count = constant(exponent);
  const std::optional<Integer> divisor = constant(modulus);
  if (!divisor || *divisor <= 0) fail("the modulus of pow must be a positive constant");
  if (const std::optional<Integer> known = constant(base); known && count) {
    if (*count < 0 && gcd(*known, *divisor) != 1)
      fail("{} has no inverse modulo {}", known->get_str(), divisor->get_str());
    charge(std::size_t{bit_length(*count)} * (1 + bit_length(*divisor) / 64));
    Integer result;
    mpz_powm(result.get_mpz_t(), known->get_mpz_t(), count->get_mpz_t(), divisor->get_mpz_t());
    return {base.type, builder_.constant(result)};
  }
  const auto reduced = [&](const Value& value) {
    return binary(Operator::remainder, value, modulus);
  };
  if (is_power_of_two(*divisor) && count && *count < 0 && facts_.is_odd(base.id)) {
    return reduced({base.type, builder_.binary(Op::power, base.id, exponent.id)});
  }
  if (is_power_of_two(*divisor) || !count || *count <= 0) return reduced(power(base, exponent));
  // Bare text's words would wrap in the products.
  if (means(Language::bare) && ring_.width != all_widths &&
      2 * bit_length(*divisor) > ring_.width) {
    fail("pow modulo {} needs products that are wider than the word", divisor->get_str());
  }
  const Value first = reduced(base);
  Value result = first;
  for (Width k = bit_length(*count) - 1; k-- > 0;) {
    result = reduced(binary(Operator::multiply, result, result));
    if (bit_at(*count, k)) result = reduced(binary(Operator::multiply, result, first));
  }
  return result;
}

Value Arithmetic::binomial(const Value& top, const Value& bottom) {
  const std::optional<Integer> order = constant(bottom);
  if (!order || *order < 0 || *order > max_binomial_order) {
    fail("the lower number of a binomial coefficient must be a constant from 0 to {}",
         max_binomial_order);
  }
  require_number(top);
  require_2_adic(top);
  const auto k = static_cast<long>(order->get_ui());
  charge(2 * order->get_ui());
  NodeId falling = k == 0 ? builder_.number(1) : top.id;
  for (long i = 1; i < k; ++i)
    falling = builder_.mul(falling, builder_.sub(top.id, builder_.number(i)));
  const Integer factorial = Integer::factorial(k);
  const Type type{Kind::word};
  if (ring_.is_modular() || builder_.program().constant(falling) != nullptr) {
    return k < 2 ? Value{type, falling}
                 : ratio({type, falling}, {type, builder_.constant(factorial)});
  }
  const Width twos = trailing_zeros(factorial);
  if (twos > 0 && !findings_.shifts_right)
    findings_.shifts_right = Refusal{"a binomial coefficient", place_};
  if (twos > 0)
    falling = builder_.shr(falling, twos, ring_.width == all_widths ? 0 : ring_.width + twos);
  if (k < 3) return {type, falling};
  return {type, builder_.binary(Op::ratio, falling, builder_.constant(Integer(factorial >> twos)))};
}

}  // namespace tfun::lang::reader
