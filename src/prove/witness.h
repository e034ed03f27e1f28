#pragma once

#include "core/program.h"
#include "tfun/check.h"

namespace tfun::prove {

/// Evaluates a collision, a dependence or a short cycle, of any number of words, and
/// throws std::logic_error if it is not what it claims. A cycle that is too long to walk here has
/// been checked by the technique that found it; a parity or a sign names no input to evaluate.
void confirm(const Program& program, const Witness& witness);

/// Whether confirm() would walk a cycle of this length.
bool is_walkable(const Program& program, const Integer& period);

}  // namespace tfun::prove
