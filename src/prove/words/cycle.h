// Whether a function from n words to n runs through all their joint values.
#pragma once

#include "core/budget.h"
#include "core/program.h"
#include "tfun/check.h"

namespace tfun::prove::words {

// Both allow free parameters, and throw only Interrupted.

/// For a T-function that is bijective at its width, which is finite.
Finding cycle_by_levels(const Program& program, Method method, const Budget& budget);
/// For any permutation at a finite width.
Finding cycle_when_packed(const Program& program, Method method, const Budget& budget);

}  // namespace tfun::prove::words
