// The parameters of one program as variables of decision diagrams.
#pragma once

#include <optional>
#include <vector>

#include "core/program.h"
#include "prove/bit_blaster.h"
#include "prove/conditions/bdd.h"

namespace tfun::prove::conditions {

using BddWord = std::vector<Bdd>;
using BddDomain = BitBlaster<BddGates>;

/// The variables go level by level, lowest first, since a T-function reads them in that order. A
/// level has one for each parameter, then one for each of two copies of the input.
class Space {
 public:
  /// The variables from here on are for whoever needs fresh ones.
  static constexpr int first_spare = Bdd::variable_count - 768;

  explicit Space(const Program& program);

  [[nodiscard]] std::size_t parameter_count() const { return parameters_.size(); }
  [[nodiscard]] const std::string& name(std::size_t parameter) const {
    return parameters_[parameter].name;
  }
  /// A parameter's size; all_widths if it has no end.
  [[nodiscard]] Width bits(std::size_t parameter) const { return parameters_[parameter].bits; }
  /// The slot of a copy, 0 or 1, of the input. A parameter's slot is its index.
  [[nodiscard]] std::size_t input(std::size_t copy = 0) const { return parameters_.size() + copy; }

  /// Throws OutOfBudget past the last level that there is room for.
  [[nodiscard]] int variable(std::size_t slot, Width level) const;
  [[nodiscard]] std::size_t slot_of(int variable) const { return variable % stride(); }
  [[nodiscard]] Width level_of(int variable) const { return variable / stride(); }

  /// The low `size` bits of a slot, 0 past a parameter's end.
  [[nodiscard]] BddWord word(std::size_t slot, Width size) const;
  [[nodiscard]] std::vector<BddWord> parameter_words(Width size) const;
  /// The conjunction of a slot's variables below a level, for Bdd::for_some.
  [[nodiscard]] Bdd variables(std::size_t slot, Width size) const;
  /// The values whose low `size` bits in this slot are those of `value`.
  [[nodiscard]] Bdd equals(std::size_t slot, const Integer& value, Width size) const;
  /// A member of a set that is not empty, with its low bits 0 where they can be.
  [[nodiscard]] Assignment member(Bdd set) const;

 private:
  [[nodiscard]] int stride() const { return static_cast<int>(parameters_.size()) + 2; }

  std::vector<Parameter> parameters_;
};

/// The values at which a property is proved, and those at which it is not refuted.
struct Bounds {
  Bdd sure = Bdd::constant(true);
  Bdd possible = Bdd::constant(true);

  static Bounds exactly(const Bdd& set) { return {set, set}; }
  static Bounds unknown() { return {Bdd(), Bdd::constant(true)}; }
  [[nodiscard]] bool is_exact() const { return sure == possible; }

  /// Where both properties hold.
  Bounds operator&(const Bounds& other) const {
    return {sure & other.sure, possible & other.possible};
  }
  /// With another answer to the same question.
  [[nodiscard]] Bounds tightened(const Bounds& other) const {
    return {sure | other.sure, possible & other.possible};
  }
};

}  // namespace tfun::prove::conditions
