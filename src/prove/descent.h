// The descent: a T-function's bijectivity and transitivity in O(width x program).
#pragma once

#include "prove/techniques.h"

namespace tfun::prove {

/// `Levels::proved` for a property that holds at every width.
inline constexpr Width every_level = ~Width{0};

struct Descent {
  Levels bijective;
  Levels transitive;
  /// Transitivity, for widths at which the function is shown to be bijective by other means.
  Levels transitive_if_bijective;
  /// The rules, beyond the descent's own, that decided some level.
  std::vector<std::string> rules;
};

/// Transitivity, from its two halves. A bit of even parity refutes it whether that bit flips or
/// not.
Levels both(const Levels& bijective, const Levels& transitive_if_bijective);

// `program` maps one word to one, is a T-function by syntax, and has no free parameter.

/// The width may be all_widths.
Descent descend(const Program& program, const Budget& budget);

/// Whether a program that is bijective at its width is an odd permutation, if that is decided.
std::optional<bool> top_parity(const Program& program, const Budget& budget);

}  // namespace tfun::prove
