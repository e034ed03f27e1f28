// Refutations by a few evaluations, tried before anything is built. They never give a `yes`.
#pragma once

#include <optional>

#include "core/budget.h"
#include "core/program.h"
#include "tfun/check.h"

namespace tfun::prove {

// `program` maps one word to one at a finite width, and may have free parameters.

/// Two inputs that show an output bit looking upwards.
std::optional<Witness> probe_dependence(const Program& program, const Budget& budget);

/// Among 2^bits scattered inputs, two with one output. A function that behaves like a random one
/// has them once `bits` passes half the width, which is at most 64.
std::optional<Witness> probe_collision(const Program& program, Width bits, const Budget& budget);

/// 0, if it is a fixed point.
std::optional<Witness> probe_zero(const Program& program);

}  // namespace tfun::prove
