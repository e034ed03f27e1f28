// `check` by the criterion of one series alone.
#pragma once

#include "core/budget.h"
#include "core/program.h"
#include "tfun/check.h"

namespace tfun {

/// The method names a series; or it is left open, and the program is a T-function's table.
bool is_checked_by_series(const Program& program, Method method);

/// As prove::choose, for a program from one word to one that has no free parameter. The caller
/// confirms collisions and dependences.
Report check_by_series(const Program& program, const CheckOptions& options, const Budget& budget);

}  // namespace tfun
