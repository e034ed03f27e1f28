// Rewriting that keeps a program's outputs.
#pragma once

#include <optional>
#include <vector>

#include "core/program.h"

namespace tfun {

/// For each node, how many of its low bits the outputs can depend on. The width must be finite.
std::vector<Width> demanded_bits(const Program& program);

/// Drops masks and extensions that nothing can see, narrows sized operators to what is demanded,
/// turns variable shifts and divisions by constants into plain ones where it can, and finds
/// rotations. Inputs and parameters keep their places, used or not.
Program simplify(const Program& program);

/// The same function in T-operators alone, if its right shifts are all made up for by factors of
/// two, as in `(x >> 1) << 1` or `((x >> i) & 1) * 2^i`. At all_widths it holds at every width.
std::optional<Program> as_t_function(const Program& program);

/// Simplified, and in T-operators if as_t_function can do that.
Program simplest_form(const Program& program);

}  // namespace tfun
