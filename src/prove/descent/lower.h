// A T-function in the few operators for which the descent has rules.
#pragma once

#include "core/program.h"

namespace tfun::prove::descent {

/// At all_widths, with selections and sign extensions spelled out, and products by a power of two
/// as shifts. The program must have no table.
Program lower(const Program& program);

/// The same function on the ball x = r mod 2^bits alone, where whatever reads no more than those
/// bits is a constant, and selections are made. No parameter is free, and `bits` is at most 64.
Program lower_on_ball(const Program& program, std::uint64_t r, Width bits);

}  // namespace tfun::prove::descent
