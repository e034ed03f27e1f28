// The parts of an analysis. One that runs out of budget throws OutOfBudget, unless it says not.
#pragma once

#include <optional>
#include <vector>

#include "core/budget.h"
#include "core/program.h"
#include "prove/affine.h"
#include "tfun/analyze.h"
#include "use/analyze/orbit.h"

namespace tfun::analysis {

inline constexpr Width most_analysed_bits = 256;
inline constexpr std::size_t most_listed_lengths = 1024;
inline constexpr std::size_t most_listed_fixed_points = 8;

/// A function from one word to one at a finite width, and what is proved about it.
struct Subject {
  Function function;
  Report report;
  /// Set if it is affine over GF(2), and has at most most_analysed_bits.
  std::optional<prove::AffineMap> over_gf2;

  [[nodiscard]] const Program& program() const { return function.program(); }
  [[nodiscard]] Width width() const { return function.width(); }
  [[nodiscard]] bool is_t_function() const { return report.t_function.proved(); }
  /// The low bits on which it is a T-function that has the property; 0 if it is no T-function.
  [[nodiscard]] Width low_bits_with(Property property) const {
    if (!is_t_function()) return 0;
    return report[property].proved() ? width() : report[property].holds_up_to.value_or(0);
  }
};

struct CycleStructure {
  Fact<Cycles> cycles;
  Fact<FixedPoints> fixed_points;
};

/// By a proof, a formula or enumeration.
CycleStructure cycle_structure(const Subject& subject, const Budget& budget);
/// For a function whose cycles are out of reach.
Fact<FixedPoints> fixed_points(const Subject& subject, const Budget& budget);

/// Fills in `bits` and `sampled_states`, given `seed` and `period`. Out of budget, it leaves values
/// sampled that might have been exact. `thorough` spends seconds on long periods.
void add_bit_sequences(const Subject& subject, const Orbit& orbit, bool thorough,
                       const Budget& budget, Analysis& analysis);
Fact<AdjacentBitRelation> adjacent_bit_relation(const Subject& subject, const Orbit& orbit);

/// Modulo 2^precision, which is 2 or 4.
Fact<Differentiability> differentiability(const Subject& subject, Width precision,
                                          const Budget& budget);

}  // namespace tfun::analysis
