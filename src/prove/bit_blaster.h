// Words as vectors of bits, and arithmetic as circuits: a Domain of `evaluate` over any Boolean
// algebra. Column j of each arithmetic circuit reads columns 0..j alone, so that a T-function by
// syntax has a circuit of the same shape.
//
// `Gates` has a type Bit, which can be copied and compared with ==, and
//
//   Bit constant(bool), bit_not(a), bit_and(a, b), bit_xor(a, b)
//   void expect(double gates)    told the rough size of each circuit before it is built, so that
//                                it can throw rather than run out of time or memory
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/program.h"

namespace tfun::prove {

template <class Gates>
class BitBlaster {
 public:
  using Bit = typename Gates::Bit;
  /// The lowest bit first; always bits() of them.
  using Value = std::vector<Bit>;

  BitBlaster(Gates& gates, Width bits)
      : g_(gates), bits_(bits), zero_(gates.constant(false)), one_(gates.constant(true)) {}

  [[nodiscard]] Width bits() const { return bits_; }

  Value constant(const Integer& value) {
    return each_bit([&](Width k) { return bit_at(value, k) ? one_ : zero_; });
  }
  Value bit_and(const Value& a, const Value& b) {
    return each_bit([&](Width k) { return g_.bit_and(a[k], b[k]); });
  }
  Value bit_or(const Value& a, const Value& b) {
    return each_bit([&](Width k) { return either(a[k], b[k]); });
  }
  Value bit_xor(const Value& a, const Value& b) {
    return each_bit([&](Width k) { return g_.bit_xor(a[k], b[k]); });
  }
  Value shl(const Value& a, Width amount) {
    return each_bit([&](Width k) { return k < amount ? zero_ : a[k - amount]; });
  }
  Value shr(const Value& a, Width amount) {
    return each_bit([&](Width k) { return k + amount < bits_ ? a[k + amount] : zero_; });
  }

  Value add(Value a, const Value& b) {
    add_row(a, b, 0, one_, false);
    return a;
  }
  Value sub(Value a, const Value& b) {
    add_row(a, b, 0, one_, true);
    return a;
  }

  Value mul(const Value& a, const Value& b) {
    if (is_constant(b)) return times_constant(a, b);
    if (is_constant(a)) return times_constant(b, a);
    if (std::equal(a.begin(), a.end(), b.begin())) return square(a);
    const bool a_is_sparser = live_bits(a) < live_bits(b);
    const Value& rows = a_is_sparser ? a : b;
    expect_rows(live_bits(rows));
    Value product(bits_, zero_);
    for (Width k = 0; k < bits_; ++k) add_row(product, a_is_sparser ? b : a, k, rows[k], false);
    return product;
  }

  Value less(const Value& a, const Value& b) {
    g_.expect(4.0 * bits_);
    Bit below = zero_;
    for (Width k = 0; k < bits_; ++k) below = choose(g_.bit_xor(a[k], b[k]), b[k], below);
    return flag(below);
  }

  Value equal(const Value& a, const Value& b) {
    g_.expect(2.0 * bits_);
    Bit differ = zero_;
    for (Width k = 0; k < bits_; ++k) differ = either(differ, g_.bit_xor(a[k], b[k]));
    return flag(g_.bit_not(differ));
  }

  std::optional<Value> native(const Node& node, const Value& a, const Value& b, const Value& c) {
    switch (node.op) {
      case Op::ratio: return ratio(a, b);
      case Op::select: return each_bit([&](Width k) { return choose(a[0], b[k], c[k]); });
      case Op::sign_extend: return extended(a, 0, node.bits);
      case Op::sar: return extended(a, node.index, node.bits);
      default: return std::nullopt;
    }
  }

 private:
  /// A full adder, and the gate that selects its row.
  static constexpr double gates_a_cell = 6;

  template <class BitAt>
  Value each_bit(BitAt at) {
    g_.expect(bits_);
    Value result;
    result.reserve(bits_);
    for (Width k = 0; k < bits_; ++k) result.push_back(at(k));
    return result;
  }

  Value flag(const Bit& bit) {
    return each_bit([&](Width k) { return k == 0 ? bit : zero_; });
  }
  /// Bits `first` to `size` - 1, the last of them repeated.
  Value extended(const Value& a, Width first, Width size) {
    return each_bit([&](Width k) { return a[std::min(first + k, size - 1)]; });
  }

  Bit either(const Bit& a, const Bit& b) {
    return g_.bit_not(g_.bit_and(g_.bit_not(a), g_.bit_not(b)));
  }
  Bit choose(const Bit& condition, const Bit& yes, const Bit& no) {
    return g_.bit_xor(no, g_.bit_and(condition, g_.bit_xor(yes, no)));
  }

  [[nodiscard]] Width live_bits(const Value& a) const {
    return bits_ - static_cast<Width>(std::count(a.begin(), a.end(), zero_));
  }
  [[nodiscard]] bool is_constant(const Value& a) const {
    return static_cast<Width>(std::count(a.begin(), a.end(), one_)) == live_bits(a);
  }
  /// The rows of a product are half a word long on average.
  void expect_rows(double rows) { g_.expect(gates_a_cell * rows * bits_ / 2); }

  /// Adds `row << shift` to `sum`, or subtracts it, where `enabled` holds.
  void add_row(Value& sum, const Value& row, Width shift, const Bit& enabled, bool subtract) {
    if (enabled == zero_ || shift >= bits_) return;
    g_.expect(gates_a_cell * (bits_ - shift));
    Bit carry = zero_;
    for (Width k = shift; k < bits_; ++k) {
      // A borrow is the carry of the complement.
      const Bit a = subtract ? g_.bit_not(sum[k]) : sum[k];
      const Bit b = g_.bit_and(row[k - shift], enabled);
      sum[k] = g_.bit_xor(g_.bit_xor(sum[k], b), carry);
      if (k + 1 == bits_) break;
      carry = g_.bit_xor(g_.bit_and(a, b), g_.bit_and(carry, g_.bit_xor(a, b)));
    }
  }

  /// With signed digits, so that a run of ones costs two rows.
  Value times_constant(const Value& a, const Value& factor) {
    struct Digit {
      Width place;
      bool negative;
    };
    std::vector<Digit> digits;
    bool carry = false;
    for (Width k = 0; k < bits_; ++k) {
      if (static_cast<bool>(factor[k] == one_) == carry) continue;
      carry = k + 1 < bits_ && factor[k + 1] == one_;
      digits.push_back({k, carry});
    }
    expect_rows(static_cast<double>(digits.size()));
    Value product(bits_, zero_);
    for (const Digit& digit : digits) add_row(product, a, digit.place, one_, digit.negative);
    return product;
  }

  /// The sum of a_i * (4^i + 2^(2i+2) * (a >> (i+1))): each cross term once, so half a product's
  /// gates, and bit j no longer reads a_j.
  Value square(const Value& a) {
    expect_rows(live_bits(a) / 2.0);
    Value result(bits_, zero_);
    for (Width i = 0; 2 * i < bits_; ++i) {
      if (a[i] == zero_) continue;
      Value row{one_, zero_};
      row.insert(row.end(), a.begin() + i + 1, a.end());
      add_row(result, row, 2 * i, a[i], false);
    }
    return result;
  }

  /// Long division from the low end: each bit of the quotient clears that bit of the rest.
  Value ratio(Value rest, Value divisor) {
    expect_rows(bits_);
    divisor[0] = one_;
    Value quotient;
    for (Width k = 0; k < bits_; ++k) {
      quotient.push_back(rest[k]);
      add_row(rest, divisor, k, quotient.back(), true);
    }
    return quotient;
  }

  Gates& g_;
  Width bits_;
  Bit zero_;
  Bit one_;
};

}  // namespace tfun::prove
