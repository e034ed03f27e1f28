// The descent proper, and the techniques that widen its class.
//
// Each takes a T-function by syntax from one word to one, with no table and no free parameter, and
// works on the levels below `width`, or on all of them.
#pragma once

#include <optional>
#include <vector>

#include "core/budget.h"
#include "core/program.h"
#include "prove/descent/profile.h"

namespace tfun::prove::descent {

struct Start {
  /// The balls are x = r mod 2^ball_bits. Above 2, each gets its own simplified program.
  Width ball_bits = 2;
  /// The levels up to this one are enumerated. It is at least 3, and more than ball_bits.
  Width level = 3;
};

Profile by_rules(const Program& program, Width width, Start start, const Budget& budget);

/// Exact for a program that never multiplies two varying values, if its carries are few.
Profile by_automaton(const Program& program, Width width, const Budget& budget);

enum class Expansion {
  linear,  ///< Sums and constant factors; all else is left as it is.
  full,    ///< Products and bitwise operators too.
};

/// A program with the same profile and, with luck, fewer ANDs and ORs of two varying values.
Program reduce(const Program& program, Expansion expansion);

}  // namespace tfun::prove::descent
