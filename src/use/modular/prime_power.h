// The three questions, modulo the powers of one prime.
#pragma once

#include <optional>
#include <string>

#include "core/modular.h"
#include "tfun/check.h"
#include "use/modular/search.h"

namespace tfun::modular {

/// Asks about one word to one, without free parameters, mod prime^1 .. prime^digits. Each answer's
/// `holds_up_to` counts digits, and its witness has the modulus at which it holds.
class PrimePower {
 public:
  /// `digits` may be all_widths. The program must outlive this.
  PrimePower(const Program& program, Integer prime, Width digits, const Budget& budget);

  /// Among the inputs below `inputs`, or among all if that is 0.
  Finding compatible(const Integer& inputs);
  /// The function is compatible.
  Finding bijective();
  Finding transitive(const Finding& permutation);

 private:
  /// What fails at a level, given that the levels below hold; nothing if this one holds too.
  using Failure = std::optional<Witness>;

  bool is_tame();
  [[nodiscard]] Width deciding_level(Width for_tame) const;
  Finding by_levels(Width deciding, Width last, const std::function<Failure(Width)>& failure);
  std::optional<Collision> collision_at(Width level);
  Failure short_cycle_at(Width level);
  Failure short_cycle_by_derivative();
  [[nodiscard]] Evaluator at(Width level) const;
  [[nodiscard]] std::string named(Width level) const;

  const Program& program_;
  Integer prime_;
  Width digits_;
  const Budget& budget_;
  std::optional<std::uint64_t> degree_;
  /// Mod each power of the prime, the function is a polynomial with integer coefficients.
  bool tame_ = false;
  /// Its terms mod the prime, if that is too large to try every residue in no time.
  std::optional<Terms> terms_;
};

/// What a refuted `permutation` says of a single cycle.
Finding no_cycle_without(const Finding& permutation);

/// A collision mod prime^digits from one mod prime^level, for a compatible function.
Collision lift_collision(const Program& program, const Integer& prime, Width level, Width digits,
                         Collision pair, const Budget& budget);

}  // namespace tfun::modular
