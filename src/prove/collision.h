// Lifting: working upwards through a T-function's bits, from what is right below.
#pragma once

#include <utility>

#include "core/budget.h"
#include "core/program.h"

namespace tfun::prove {

// `program` is a T-function from one word to one at a finite width. Both throw OutOfBudget.

/// Two inputs with one output at the program's width, from an x at which bit `level` of the
/// output does not flip with that bit of the input.
std::pair<Integer, Integer> extend_collision(const Program& program, const Assignment& parameters,
                                             const Integer& x, Width level, const Budget& budget);

/// The x with f(x) = y, for a program that is bijective at its width.
Integer lift_preimage(const Program& program, const Integer& y, const Budget& budget);

}  // namespace tfun::prove
