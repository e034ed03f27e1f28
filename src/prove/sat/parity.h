// A level's parity, read off the circuit without a sweep.
#pragma once

#include "prove/techniques.h"

namespace tfun::prove {

/// As transitive_by_sweep: `program` is a bijective T-function from one word to one at a finite
/// width, and a single cycle up to the width `from`. Allows free parameters. It gives up within a
/// fraction of a second at a level whose polynomial grows too large.
Levels transitive_by_rewriting(const Program& program, Width from, const Budget& budget);

}  // namespace tfun::prove
