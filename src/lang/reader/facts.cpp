#include "lang/reader/facts.h"

#include <algorithm>
#include <array>

namespace tfun::lang::reader {
namespace {

/// Past this much memory nothing more is known, which is always safe.
constexpr std::size_t max_stored_bits = std::size_t{1} << 31;

Width magnitude_bits(const Integer& value) {
  return value < 0 ? bit_length(~value) : bit_length(value);
}

Interval whole_type(Width bits, bool is_signed) {
  if (!is_signed) return {0, mask(bits)};
  return {-power_of_two(bits - 1), mask(bits - 1)};
}

bool lies_in(const std::optional<Interval>& interval, Width bits, bool is_signed) {
  if (!interval) return false;
  return is_signed ? interval->signed_size() <= bits
                   : interval->low >= 0 && interval->bits() <= bits;
}

Interval product(const Interval& a, const Interval& b) {
  if (a.low >= 0 && b.low >= 0) return {a.low * b.low, a.high * b.high};
  const std::array<Integer, 4> corners{a.low * b.low, a.low * b.high, a.high * b.low,
                                       a.high * b.high};
  const auto [low, high] = std::minmax_element(corners.begin(), corners.end());
  return {*low, *high};
}

std::optional<Interval> bitwise(Op op, const std::optional<Interval>& a,
                                const std::optional<Interval>& b) {
  const bool a_natural = a && a->low >= 0;
  const bool b_natural = b && b->low >= 0;
  if (op == Op::bit_and && (a_natural || b_natural)) {
    return Interval{0, a_natural && (!b_natural || a->high < b->high) ? a->high : b->high};
  }
  if (!a || !b) return std::nullopt;
  if (!a_natural || !b_natural)
    return whole_type(std::max(a->signed_size(), b->signed_size()), true);
  return Interval{op == Op::bit_or ? std::max(a->low, b->low) : Integer(0),
                  mask(std::max(a->bits(), b->bits()))};
}

}  // namespace

Width Interval::signed_size() const {
  return std::max(magnitude_bits(low), magnitude_bits(high)) + 1;
}

Width Interval::bits() const { return low < 0 ? signed_size() : bit_length(high); }

const Interval* Facts::interval(NodeId id) {
  const std::size_t largest = std::min<std::size_t>(8 * program_.width + 4096, 2 * max_width + 64);
  while (intervals_.size() <= id) {
    const Node& node = program_.nodes[intervals_.size()];
    std::optional<Interval> found = stored_bits_ < max_stored_bits ? derive(node) : std::nullopt;
    const Width size = found ? found->bits() : 0;
    if (size > largest && node.op != Op::constant && node.op != Op::bit_and) found.reset();
    if (found) stored_bits_ += size;
    intervals_.push_back(std::move(found));
  }
  const std::optional<Interval>& known = intervals_[id];
  return known ? &*known : nullptr;
}

bool Facts::fits(NodeId id, Width bits, bool is_signed) {
  return interval(id) != nullptr && lies_in(intervals_[id], bits, is_signed);
}

bool Facts::is_natural(NodeId id) {
  const Interval* known = interval(id);
  return known != nullptr && known->low >= 0;
}

std::optional<Interval> Facts::derive(const Node& node) const {
  if (node.op == Op::constant) {
    const Rational& value = program_.constants[node.index];
    if (value.get_den() != 1) return std::nullopt;
    return Interval{value.get_num(), value.get_num()};
  }
  if (node.op == Op::input && input_limit_ != 0) return Interval{0, input_limit_ - 1};
  if (node.op == Op::input || node.op == Op::parameter) {
    const Width bits = node.op == Op::input ? program_.width : program_.parameter_bits(node.index);
    if (bits == all_widths) return std::nullopt;
    return whole_type(bits, false);
  }
  if (info(node.op).is_sized) return derive_sized(node);
  const std::optional<Interval>& a = intervals_[node.op == Op::select ? node.c : node.a];
  const std::optional<Interval>& b = intervals_[node.op == Op::shl ? node.a : node.b];
  if (node.op == Op::bit_and || node.op == Op::bit_or || node.op == Op::bit_xor)
    return bitwise(node.op, a, b);
  if (!a || !b) return std::nullopt;
  switch (node.op) {
    case Op::add: return Interval{a->low + b->low, a->high + b->high};
    case Op::sub: return Interval{a->low - b->high, a->high - b->low};
    case Op::mul: return product(*a, *b);
    case Op::shl: return Interval{a->low << node.index, a->high << node.index};
    case Op::select: return Interval{std::min(a->low, b->low), std::max(a->high, b->high)};
    default: return std::nullopt;
  }
}

std::optional<Interval> Facts::derive_sized(const Node& node) const {
  const Width n = node.bits;
  const bool is_signed = node.op == Op::sign_extend || node.op == Op::sar ||
                         node.op == Op::sar_by || node.op == Op::div_signed ||
                         node.op == Op::rem_signed;
  const auto as_read = [&](NodeId id) {
    const std::optional<Interval>& known = intervals_[id];
    return n == 0 || lies_in(known, n, is_signed) ? known : whole_type(n, is_signed);
  };
  std::optional<Interval> a = as_read(node.a);
  const std::optional<Interval> b = info(node.op).arity > 1 ? as_read(node.b) : a;
  if (!a || !b) return std::nullopt;
  switch (node.op) {
    case Op::sign_extend: return a;
    case Op::shr:
    case Op::sar: return Interval{a->low >> node.index, a->high >> node.index};
    case Op::shr_by:
    case Op::sar_by: return Interval{std::min(a->low, Integer(0)), std::max(a->high, Integer(0))};
    case Op::shl_by:
      if (b->high + a->bits() > n) return whole_type(n, false);
      return Interval{a->low << b->low.get_ui(), a->high << b->high.get_ui()};
    case Op::div:
      return b->low > 0 ? Interval{a->low / b->high, a->high / b->low} : whole_type(n, false);
    case Op::rem:
      return Interval{0, b->low > 0 ? std::min(a->high, Integer(b->high - 1)) : a->high};
    case Op::div_signed:
      if (b->low <= 0) return whole_type(n, true);
      return Interval{std::min(Integer(a->low / b->low), Integer(0)),
                      std::max(Integer(a->high / b->low), Integer(0))};
    case Op::rem_signed:
      if (b->low <= 0) return whole_type(n, true);
      return Interval{a->low < 0 ? Integer(1 - b->high) : Integer(0), b->high - 1};
    case Op::equal:
    case Op::less:
    case Op::less_signed: return Interval{0, 1};
    case Op::popcount: return Interval{0, a->bits()};
    case Op::leading_zeros:
    case Op::trailing_zeros: return Interval{0, a->low > 0 ? n - 1 : n};
    case Op::lookup: return whole_type(program_.tables[node.index]->value_bits(), false);
    default: return whole_type(n, false);
  }
}

bool Facts::is_odd(NodeId id) {
  while (parities_.size() <= id)
    parities_.push_back(derive_parity(program_.nodes[parities_.size()]));
  return ~parities_[id].odd == 0;
}

Facts::Parity Facts::derive_parity(const Node& node) {
  constexpr Parity odd{~std::uint64_t{0}, 0};
  constexpr Parity even{0, ~std::uint64_t{0}};
  if (node.op == Op::constant)
    return bit_at(program_.constants[node.index].get_num(), 0) ? odd : even;
  if (info(node.op).arity == 0) {
    if (leaves_ == 6) return {};
    const std::uint64_t column = ~std::uint64_t{0} / ((std::uint64_t{1} << (1U << leaves_++)) + 1);
    return {column, ~column};
  }
  const Parity a = parities_[node.a];
  const Parity b = parities_[node.b];
  const Parity c = parities_[node.c];
  switch (node.op) {
    case Op::add:
    case Op::sub:
    case Op::bit_xor:
      return {(a.odd & b.even) | (a.even & b.odd), (a.odd & b.odd) | (a.even & b.even)};
    case Op::mul:
    case Op::bit_and: return {a.odd & b.odd, a.even | b.even};
    case Op::bit_or: return {a.odd | b.odd, a.even & b.even};
    case Op::ratio:
    case Op::sign_extend: return a;
    case Op::power: return odd;
    case Op::shl: return even;
    case Op::select:
      return {(b.odd | a.even) & (c.odd | a.odd), (b.even | a.even) & (c.even | a.odd)};
    default: return {};
  }
}

}  // namespace tfun::lang::reader
