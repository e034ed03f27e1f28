// The operator table. What each operator computes is written once, in core/evaluate.h.
//
// Every node of a program denotes a 2-adic integer and has no width of its own. The operators that
// look upwards in a word say how far with the node's `bits`, n below: they read their operands
// mod 2^n. So a 32-bit temporary in a 64-bit function is a mask and an n of 32, and a program of
// T-operators alone means the same at every width.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace tfun {

enum class Op : std::uint8_t {
  input,      ///< Input number `index`, in 0 .. 2^width - 1.
  parameter,  ///< Parameter number `index`.
  constant,   ///< Constant number `index`.
  add,
  sub,
  mul,
  bit_and,
  bit_or,
  bit_xor,
  ratio,        ///< a / (b | 1), 2-adically.
  power,        ///< (a | 1) to the 2-adic power b.
  shl,          ///< a * 2^index.
  select,       ///< b if a is odd, else c.
  sign_extend,  ///< a, as a signed number of n bits.
  shr,          ///< a >> index. With n = 0 (only before as_t_function) a is read whole.
  sar,          ///< a >> index, a and the result signed.
  rotl,         ///< a rotated left by index < n.
  shl_by,       ///< a << b, mod 2^n: 0 from b = n on.
  shr_by,       ///< a >> b: 0 from b = n on.
  sar_by,       ///< a >> b, a and the result signed: 0 or -1 from b = n on.
  rotl_by,      ///< a rotated left by b mod n.
  div,          ///< a / b, truncated; 2^n - 1 if b = 0.
  rem,          ///< a % b; a if b = 0.
  div_signed,   ///< Truncated, and signed in n bits; as SMT-LIB's bvsdiv if b = 0.
  rem_signed,   ///< Signed, with the sign of a.
  equal,        ///< 1 or 0.
  less,
  less_signed,
  byte_swap,  ///< n is a multiple of 8.
  bit_reverse,
  popcount,
  leading_zeros,   ///< n for 0.
  trailing_zeros,  ///< n for 0.
  lookup,          ///< Entry a of table number `index`, which has 2^n entries.
};

struct OpInfo {
  std::string_view name;
  int arity;
  /// Bit j of the result depends on bits 0..j of the operands alone.
  bool is_t;
  /// It reads its operands mod 2^bits.
  bool is_sized;
};

inline constexpr std::array<OpInfo, static_cast<std::size_t>(Op::lookup) + 1> operator_table{{
    {"input", 0, true, false},
    {"parameter", 0, true, false},
    {"constant", 0, true, false},
    {"add", 2, true, false},
    {"sub", 2, true, false},
    {"mul", 2, true, false},
    {"and", 2, true, false},
    {"or", 2, true, false},
    {"xor", 2, true, false},
    {"ratio", 2, true, false},
    {"power", 2, true, false},
    {"shl", 1, true, false},
    {"select", 3, true, false},
    {"sign_extend", 1, true, true},
    {"shr", 1, false, true},
    {"sar", 1, false, true},
    {"rotl", 1, false, true},
    {"shl_by", 2, false, true},
    {"shr_by", 2, false, true},
    {"sar_by", 2, false, true},
    {"rotl_by", 2, false, true},
    {"div", 2, false, true},
    {"rem", 2, false, true},
    {"div_signed", 2, false, true},
    {"rem_signed", 2, false, true},
    {"equal", 2, false, true},
    {"less", 2, false, true},
    {"less_signed", 2, false, true},
    {"byte_swap", 1, false, true},
    {"bit_reverse", 1, false, true},
    {"popcount", 1, false, true},
    {"leading_zeros", 1, false, true},
    {"trailing_zeros", 1, false, true},
    {"lookup", 1, false, true},
}};

constexpr const OpInfo& info(Op op) { return operator_table.at(static_cast<std::size_t>(op)); }

}  // namespace tfun
