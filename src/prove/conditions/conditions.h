// For which values of its parameters a function is a permutation, or a single cycle.
#pragma once

#include "prove/techniques.h"

namespace tfun::prove {

/// How far a T-function by syntax has the property at every value of its parameters. The width may
/// be all_widths.
Levels for_every_value(const Program& program, Property property, const Budget& budget);

}  // namespace tfun::prove
