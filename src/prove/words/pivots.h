// Balance, proved by finding input bits that the output determines.
//
// If there are as many input bits as the output has, such that the function is a bijection of them
// whatever the other bits are, then each value has one preimage for each choice of the others. The
// candidates are pivot columns of the function's Jacobian over GF(2) at one point, and a miter
// checks them. Where they move with a shift count, as in PCG's output functions, the top input
// bits are fixed case by case: a function is balanced if each of its cases is.
#pragma once

#include "core/budget.h"
#include "core/program.h"
#include "tfun/check.h"

namespace tfun::prove::words {

/// Of the low `bits` bits of each output, at a finite width. Proves only; allows free parameters.
Finding balanced_by_pivots(const Program& program, Width bits, const Budget& budget);

}  // namespace tfun::prove::words
