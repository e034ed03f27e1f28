// The descent: a T-function's bijectivity and transitivity in O(width x program).
#pragma once

#include "prove/techniques.h"

namespace tfun::prove {

/// `Levels::proved` for a property that holds at every width.
inline constexpr Width every_level = ~Width{0};

struct Descent {
  Levels bijective;
  Levels transitive;
};

/// `program` maps one word to one, is a T-function by syntax, and has no free parameter. Its
/// width may be all_widths.
Descent descend(const Program& program, const Budget& budget);

}  // namespace tfun::prove
