// What each bit of a program is, as far as linear algebra can tell.
//
// A bit is written as: a constant, XOR some input bits, XOR (if it is opaque) an unknown function
// of the parameters and of some hidden input bits. XOR keeps this form exactly. Every other gate is
// a majority, which is exact when two of its three arguments are equal or opposite, and opaque
// otherwise. That is enough to follow a carry that cannot arise, or that copies one bit upwards as
// in -(x & 1), and it never claims more than is true.
#pragma once

#include <optional>
#include <vector>

#include "core/bit_matrix.h"
#include "core/budget.h"
#include "core/program.h"

namespace tfun::prove {

/// A row for each output bit and a column for each input bit, the first word lowest.
struct BitForms {
  BitMatrix linear;
  BitMatrix hidden;
  Integer constant;
  Integer opaque;
};

/// Masks over a node's value, mod 2^carrier.
struct BitFacts {
  /// The bits that may depend on an input.
  Integer varying;
  /// The other bits that may depend on a parameter.
  Integer keyed;
  /// The value of all the rest.
  Integer constant;
};

// A word's forms grow with the square of the width, so both give nothing beyond 8,192 bits. They
// throw OutOfBudget when time or memory runs out.

std::optional<BitForms> output_forms(const Program& program, const Budget& budget);
std::optional<std::vector<BitFacts>> node_facts(const Program& program, const Budget& budget);

}  // namespace tfun::prove
