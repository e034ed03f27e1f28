// The longest cycle of a GF(2)-affine permutation.
#pragma once

#include "prove/affine.h"

namespace tfun::prove::steps {

/// `map` is invertible. Throws OutOfBudget if some 2^d - 1 cannot be factored in time, which up to
/// 128 bits takes a fraction of a second at most.
Integer longest_affine_cycle(const AffineMap& map, const Budget& budget);

}  // namespace tfun::prove::steps
