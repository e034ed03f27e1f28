// Two inputs with one output.
#pragma once

#include <optional>

#include "prove/sat/solver.h"

namespace tfun::prove::sat {

struct Collision {
  /// The first input.
  Model model;
  /// The variables that the second has the other way.
  Wires flipped;
};

/// Two inputs that differ in some of the variables `moving`, in no others, and in no wire of
/// `outputs`. Nothing if it is proved that there are none. Throws OutOfBudget.
std::optional<Collision> find_collision(Circuit& circuit, const Wires& moving,
                                        const Wires& outputs);

}  // namespace tfun::prove::sat
