// Balance, decided by counting preimages.
#pragma once

#include "core/budget.h"
#include "core/program.h"
#include "tfun/check.h"

namespace tfun::prove::words {

// Both are about the low `bits` bits of each output, at a finite width. With free parameters they
// try a few values, and can only refute. Both throw only Interrupted.

/// Evaluates every input.
Finding balanced_by_counting(const Program& program, Width bits, const Budget& budget);
/// Refutes only: lists by SAT the preimages of a few values, in case there are next to none.
Finding balanced_by_rare_values(const Program& program, Width bits, const Budget& budget);

}  // namespace tfun::prove::words
