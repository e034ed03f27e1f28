// For which values of its parameters is a function a permutation, or a single cycle?
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tfun/check.h"

namespace tfun {

struct SolveOptions {
  Property property = Property::permutation;
  std::optional<Width> width{};
  Limits limits{};
};

/// A set of values of the parameters.
class Solution {
 public:
  std::string read_as{};
  Width width = all_widths;
  Property property = Property::permutation;
  std::vector<std::string> parameters{};

  /// A Python expression in the parameters, which are words of the width: "C % 8 in {5, 7}",
  /// "True", "False". Empty if the set is too irregular to state; predicate() still writes it.
  std::string condition{};
  /// The property holds at these values and no others. Otherwise they are only necessary.
  bool exact = false;
  /// If not exact, for a T-function: the condition is exact at this width.
  std::optional<Width> exact_up_to{};
  /// If not exact: a condition that is enough, if one is known; and why no more is.
  std::string sufficient{};
  std::string reason{};
  /// The tuples in the set, each parameter below 2^count_width or in its declared type. That is
  /// the width; for all widths it is 64, or more if the condition reads higher bits.
  Integer count{};
  Width count_width = 0;

  [[nodiscard]] bool always() const { return exact && condition == "True"; }
  [[nodiscard]] bool never() const { return count == 0; }
  /// Throws InputError if a parameter is missing.
  [[nodiscard]] bool contains(const Assignment& values) const;
  /// A member, drawn uniformly and the same on every platform. Throws NoAnswer if there is none.
  [[nodiscard]] Assignment sample(std::uint64_t seed) const;
  /// So many different members, or all if there are fewer.
  [[nodiscard]] std::vector<Assignment> examples(std::size_t how_many) const;
  /// The condition as a function in Language::c or Language::python.
  [[nodiscard]] std::string predicate(Language language) const;

 private:
  friend Solution solve(const Function& function, const SolveOptions& options);
  struct Set;
  std::shared_ptr<const Set> set_;
};

/// What cannot be settled within the limits makes the solution inexact; it is never wrong.
Solution solve(const Function& function, const SolveOptions& options = {});

}  // namespace tfun
