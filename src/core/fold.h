// Operators on constants, computed exactly, so that the result holds at every width.
#pragma once

#include <optional>

#include "core/program.h"

namespace tfun {

/// The value of `node`, whose operands are constants of `program`. Nothing if that is not a
/// rational (3^(1/3)), or is too large to be worth holding.
std::optional<Rational> fold(const Program& program, const Node& node);

}  // namespace tfun
