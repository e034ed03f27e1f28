// How C, Rust and Python spell things. The fields are format strings, in which {T} is the
// container.
#pragma once

#include <string>
#include <string_view>

#include "core/program.h"
#include "lang/emit/lower.h"

namespace tfun::lang::emitting {

struct Dialect {
  std::string_view comment;
  /// {0} is the name and {1} the value.
  std::string_view define;
  std::string_view end_of_statement;
  /// {0} is the counter and {1} the count.
  std::string_view counted_loop;
  std::string_view endless_loop;
  /// Leaves the loop if {0} equals {1}.
  std::string_view leave_if_equal;
  std::string_view end_of_block;
  /// Marks an argument as read.
  std::string_view ignore;
  /// A comparison as a number.
  std::string_view as_word;
  std::string_view choice;
  /// {0} is the table and {1} the index.
  std::string_view entry;
  /// {0} is the name and {1} the size.
  std::string_view table_start;
  std::string_view table_end;
  /// A function {0} for Op::power; empty if the language has one.
  std::string_view power_helper;
};

/// Not for Target::smt.
const Dialect& dialect_of(Target target);

/// The smallest unsigned type of at least so many bits, and its size.
std::string type_name(Target target, Width bits);
Width type_bits(Width bits);

/// `typed` is false where the other operand gives the literal its type.
std::string literal(const Machine& machine, const Integer& value, bool typed);

struct Spelling {
  /// {0} and {1} are the operands in brackets where they need them, {2} and {3} the same bare,
  /// {k} is the node's index and {n} its bits.
  std::string_view format;
  /// The result needs no brackets.
  bool is_atom = false;
};

/// Of an operator with one or two operands that lower() leaves, other than a table.
Spelling spelling(Target target, Op op);

/// "+" if `x += y` means `x = x + y`; else empty.
std::string_view compound_operator(Target target, Op op);

}  // namespace tfun::lang::emitting
