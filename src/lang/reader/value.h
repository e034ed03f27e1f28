// What an expression evaluates to while the text is read.
#pragma once

#include "core/program.h"

namespace tfun::lang::reader {

enum class Kind : std::uint8_t {
  // Numbers. The id is a node.
  word,   ///< Of bare text: unsigned, of the width. The node is right modulo 2^width.
  fixed,  ///< Of a declared size. The node is right modulo 2^bits, and is reduced only when needed.
  integer,  ///< Unbounded: Python's, a BigInt, or a counter in bare text.
  number,   ///< One of JavaScript's doubles that is known to hold an integer exactly.
  untyped,  ///< A constant of Go or Rust, which takes the type of what it meets.
  boolean,  ///< 0 or 1.
  // The id is an index into a table of the Arithmetic's.
  postponed,   ///< An operation on untyped values that cannot be done before their type is known.
  quotient,    ///< JavaScript's a / b, which can be read only if it is rounded next.
  unreadable,  ///< An error, should it be used.
  // The id is an index into a table of the Memory's or the Interpreter's.
  pointer,
  aggregate,
  function,
  unknown,  ///< A cell's content before it is first read, if the text gives it none.
  none,
};

struct Type {
  Kind kind = Kind::none;
  bool is_signed = false;
  Width bits = 0;

  bool operator==(const Type&) const = default;
};

constexpr Type fixed(Width bits, bool is_signed) { return {Kind::fixed, is_signed, bits}; }

struct Value {
  Type type{};
  std::uint32_t id = 0;
  /// A constant that comes from --let. It wraps as the free parameter would, also in a shift count.
  bool from_let = false;
  /// An aggregate behind a pointer, which is shared where it would otherwise be copied.
  bool borrowed = false;

  [[nodiscard]] bool is(Kind kind) const { return type.kind == kind; }
  [[nodiscard]] bool is_node() const { return type.kind <= Kind::boolean; }
  bool operator==(const Value&) const = default;
};

}  // namespace tfun::lang::reader
