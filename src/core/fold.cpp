#include "core/fold.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/domains.h"
#include "core/evaluate.h"

namespace tfun {
namespace {

/// Repeated squaring of a constant would otherwise fill the memory.
constexpr std::size_t max_folded_bits = 2 * std::size_t{max_width} + 64;
/// A bitwise operator on rationals is folded if their digits repeat this soon.
constexpr std::size_t max_folded_period = 4096;

std::size_t size_in_bits(const Rational& value) {
  return std::max(bit_length(value.get_num()), bit_length(value.get_den()));
}

bool is_odd(const Rational& value) { return bit_at(value.get_num(), 0); }

Rational made_odd(const Rational& value) { return is_odd(value) ? value : Rational(value + 1); }

Integer bitwise(Op op, const Integer& a, const Integer& b) {
  if (op == Op::bit_and) return a & b;
  return op == Op::bit_or ? Integer(a | b) : Integer(a ^ b);
}

/// A rational's digits repeat: walk both until the pair of remainders comes back.
std::optional<Rational> fold_bitwise(Op op, Rational a, Rational b) {
  if (a.get_den() == 1 && b.get_den() == 1) return Rational(bitwise(op, a.get_num(), b.get_num()));
  if (std::max(size_in_bits(a), size_in_bits(b)) > max_folded_period) return std::nullopt;
  std::map<std::pair<Rational, Rational>, Width> seen;
  Integer digits;
  for (Width place = 0; place < max_folded_period; ++place) {
    const auto [first, is_new] = seen.try_emplace({a, b}, place);
    if (!is_new) {
      const Width start = first->second;
      const Rational tail = Rational(digits >> start) / Rational(-mask(place - start));
      return Rational(low_bits(digits, start) + tail * power_of_two(start));
    }
    const int bit_a = is_odd(a) ? 1 : 0;
    const int bit_b = is_odd(b) ? 1 : 0;
    digits |= bitwise(op, bit_a, bit_b) << place;
    a = (a - bit_a) / 2;
    b = (b - bit_b) / 2;
  }
  return std::nullopt;
}

std::optional<Rational> fold_power(const Rational& base, const Rational& exponent) {
  if (base == 1) return base;
  if (exponent.get_den() != 1 || (base == 0 && exponent < 0)) return std::nullopt;
  const Integer count = abs(exponent.get_num());
  if (count * size_in_bits(base) > max_folded_bits) return std::nullopt;
  Rational result;
  mpz_pow_ui(result.get_num_mpz_t(), base.get_num_mpz_t(), count.get_ui());
  mpz_pow_ui(result.get_den_mpz_t(), base.get_den_mpz_t(), count.get_ui());
  return exponent < 0 ? Rational(1 / result) : result;
}

/// One bit more than the operator reads tells a signed result from an unsigned one.
Rational fold_sized(const Program& program, const Node& node, const Rational& a,
                    const Rational& b) {
  if (node.op == Op::lookup) return {program.tables[node.index]->at(residue(a, node.bits))};
  const Width carrier = node.bits + 1;
  IntegerDomain domain(carrier);
  const Integer result =
      Semantics(domain).apply(program, node, residue(a, carrier), residue(b, carrier), {});
  return {signed_bits(result, carrier)};
}

std::optional<Rational> fold_unbounded(const Program& program, const Node& node) {
  const Rational& a = *program.constant(node.a);
  const Rational& b = info(node.op).arity > 1 ? *program.constant(node.b) : a;
  const bool modular = program.prime != 0 || program.modulus != 0;
  switch (node.op) {
    case Op::add: return Rational(a + b);
    case Op::sub: return Rational(a - b);
    case Op::mul: return Rational(a * b);
    case Op::bit_and:
    case Op::bit_or:
    case Op::bit_xor: return fold_bitwise(node.op, a, b);
    case Op::ratio:
      if (modular && b == 0) return std::nullopt;
      return Rational(a / (modular ? b : made_odd(b)));
    case Op::power: return fold_power(modular ? a : made_odd(a), b);
    case Op::shl:
      if (node.index > max_folded_bits) return std::nullopt;
      return Rational(a << node.index);
    case Op::select: return is_odd(a) ? b : *program.constant(node.c);
    default: break;
  }
  if (node.bits == 0) return Rational((a - residue(a, node.index)) >> node.index);
  return fold_sized(program, node, a, b);
}

}  // namespace

std::optional<Rational> fold(const Program& program, const Node& node) {
  std::optional<Rational> value = fold_unbounded(program, node);
  if (value && size_in_bits(*value) > max_folded_bits) return std::nullopt;
  return value;
}

}  // namespace tfun
