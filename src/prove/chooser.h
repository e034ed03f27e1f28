// Picks the techniques for a function from one word to one, cheapest first.
#pragma once

#include "core/budget.h"
#include "core/program.h"
#include "tfun/check.h"

namespace tfun::prove {

/// `program` is simplified. Of `options`, only `method`, `only` and `on_finding` are read. The
/// report's `read_as` is left empty.
Report choose(const Program& program, const CheckOptions& options, const Budget& budget);

}  // namespace tfun::prove
