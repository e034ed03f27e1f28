// What the chooser may call. Each technique has its own file, which says why it works.
//
// All take a simplified program from one word to one. A technique that cannot decide says why in
// `reason`, also when it runs out of time or memory; only Interrupted is thrown. The chooser
// re-evaluates every witness.
#pragma once

#include <optional>
#include <string>

#include "core/budget.h"
#include "core/program.h"
#include "tfun/check.h"

namespace tfun::prove {

/// How far a T-function is known to be a permutation, or a single cycle.
struct Levels {
  /// The property holds at each width up to this one.
  Width proved = 0;
  /// And it fails at the next.
  bool refuted = false;
  /// If a permutation is refuted: an x < 2^proved at which bit `proved` of the output does not
  /// flip with that bit of the input.
  Integer x{};
  /// If refuted: the values of the free parameters at which it is.
  Assignment parameters{};
  std::string reason{};
};

struct Descent;

// For a T-function (by meaning, not always by syntax) at a finite width, whose property is already
// proved up to the width `from`. Each goes as far as the budget lets it.

/// Allows free parameters.
Levels bijective_by_sat(const Program& program, Width from, const Budget& budget);
Levels bijective_by_sweep(const Program& program, Width from, const Budget& budget);
/// The program is known to be bijective at its width.
Levels transitive_by_sweep(const Program& program, Width from, const Budget& budget);
/// Both from one pass, which costs little more than the first alone. Once the permutation is
/// refuted, `transitive` stays where it has got to. The type is in prove/descent.h.
Descent both_by_sweep(const Program& program, Width bijective_from, Width transitive_from,
                      const Budget& budget);

// For any function at a finite width.

/// These three allow free parameters.
Finding t_function_by_sat(const Program& program, const Budget& budget);
Finding permutation_by_sat(const Program& program, const Budget& budget);
Finding permutation_by_steps(const Program& program, const Budget& budget);

Finding t_function_by_sweep(const Program& program, const Budget& budget);
Finding permutation_by_sweep(const Program& program, const Budget& budget);

/// These two are given a permutation. The first tries fixed points, the sign, and the order of a
/// GF(2)-affine map, and allows free parameters.
Finding cycle_by_structure(const Program& program, const Budget& budget);
Finding cycle_by_walk(const Program& program, const Budget& budget);

}  // namespace tfun::prove
