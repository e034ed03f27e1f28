// For which values of its parameters a function is a permutation, or a single cycle.
#pragma once

#include "prove/techniques.h"

namespace tfun::prove {

/// How far a T-function by syntax has the property at every value of its parameters. The width may
/// be all_widths.
Levels for_every_value(const Program& program, Property property, const Budget& budget);

/// For a T-function by syntax with one parameter: the value that is proved to give the property
/// and is nearest to `value`, which is not negative.
std::optional<Integer> nearest_value(const Program& program, Property property,
                                     const Integer& value, const Budget& budget);

}  // namespace tfun::prove
