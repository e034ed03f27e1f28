// The two Domains of plain numbers.
#pragma once

#include <cstdint>
#include <optional>

#include "core/program.h"

namespace tfun {

/// Machine words, for a carrier of at most 64 bits.
class WordDomain {
 public:
  using Value = std::uint64_t;

  explicit WordDomain(Width bits) : bits_(bits), mask_(mask64(bits)) {}

  [[nodiscard]] Width bits() const { return bits_; }
  static Value constant(const Integer& value) { return low64(value); }
  [[nodiscard]] Value add(Value a, Value b) const { return (a + b) & mask_; }
  [[nodiscard]] Value sub(Value a, Value b) const { return (a - b) & mask_; }
  [[nodiscard]] Value mul(Value a, Value b) const { return (a * b) & mask_; }
  static Value bit_and(Value a, Value b) { return a & b; }
  static Value bit_or(Value a, Value b) { return a | b; }
  static Value bit_xor(Value a, Value b) { return a ^ b; }
  [[nodiscard]] Value shl(Value a, Width amount) const { return (a << amount) & mask_; }
  static Value shr(Value a, Width amount) { return a >> amount; }
  static Value less(Value a, Value b) { return a < b ? 1 : 0; }
  static Value equal(Value a, Value b) { return a == b ? 1 : 0; }
  static Value word(std::uint64_t value) { return value; }
  [[nodiscard]] Value lookup(const Lookup& table, Value index) const {
    table.map({&index, 1});
    return index & mask_;
  }
  [[nodiscard]] std::optional<Value> native(const Node& node, Value a, Value b, Value c) const;

 private:
  Width bits_;
  std::uint64_t mask_;
};

/// GMP's integers, for any carrier.
class IntegerDomain {
 public:
  using Value = Integer;

  explicit IntegerDomain(Width bits) : bits_(bits) {}

  [[nodiscard]] Width bits() const { return bits_; }
  static Value constant(const Integer& value) { return value; }
  [[nodiscard]] Value add(const Value& a, const Value& b) const { return reduced(a + b); }
  [[nodiscard]] Value sub(const Value& a, const Value& b) const { return reduced(a - b); }
  [[nodiscard]] Value mul(const Value& a, const Value& b) const { return reduced(a * b); }
  static Value bit_and(const Value& a, const Value& b) { return a & b; }
  static Value bit_or(const Value& a, const Value& b) { return a | b; }
  static Value bit_xor(const Value& a, const Value& b) { return a ^ b; }
  [[nodiscard]] Value shl(const Value& a, Width amount) const { return reduced(a << amount); }
  static Value shr(const Value& a, Width amount) { return a >> amount; }
  static Value less(const Value& a, const Value& b) { return a < b ? 1 : 0; }
  static Value equal(const Value& a, const Value& b) { return a == b ? 1 : 0; }
  [[nodiscard]] Value lookup(const Lookup& table, const Value& index) const {
    return reduced(table.at(index));
  }
  [[nodiscard]] std::optional<Value> native(const Node& node, const Value& a, const Value& b,
                                            const Value& c) const;

 private:
  [[nodiscard]] Value reduced(Value value) const {
    mpz_fdiv_r_2exp(value.get_mpz_t(), value.get_mpz_t(), bits_);
    return value;
  }

  Width bits_;
};

}  // namespace tfun
