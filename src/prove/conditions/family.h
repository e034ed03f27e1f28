// The condition on the parameters of any function from one word to one.
#pragma once

#include "prove/conditions/ladder.h"

namespace tfun::prove::conditions {

/// `program` is simplified, and a Session is open on `budget`. What cannot
/// be settled in time is left between the bounds.
Bounds solve_family(const Program& program, const Space& space, Property property,
                    const Budget& budget);

}  // namespace tfun::prove::conditions
