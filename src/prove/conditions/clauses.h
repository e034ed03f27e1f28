// The kinds of clause from which a statement is put together. Each carries the set that its text
// describes, so a statement is right by construction: its clauses' sets meet in the one wanted.
#pragma once

#include <optional>
#include <vector>

#include "prove/conditions/parameter_set.h"
#include "prove/conditions/statement.h"

namespace tfun::prove::conditions {

struct Clause {
  Statement text;
  Bdd set;
};

/// One bit of one parameter, and its value.
struct Literal {
  int variable;
  bool value;
};

/// The mark for parameter number k is this character, the number, and this character again.
inline constexpr char name_mark = '\x01';

class ClauseWriter {
 public:
  explicit ClauseWriter(const Space& space) : space_(space) {}

  /// The variables that a set reads, in order.
  [[nodiscard]] std::vector<int> support(const Bdd& set) const;
  /// `a % 4 == 1 and (b & 0x10) == 0`, or its negation if that has one comparison.
  [[nodiscard]] Clause fixed_bits(const std::vector<Literal>& literals, bool negated = false) const;
  /// `(b - a) % 4 == 1`.
  [[nodiscard]] Clause congruence(const std::vector<int>& factors, Width bits,
                                  const Integer& value) const;

  // Each of these describes `set` exactly, if that can be done briefly in its form.

  /// `C % 8 in {5, 7}`, `(a % 4, b % 4) in {(1, 2), (3, 0)}`, or `not in`.
  [[nodiscard]] std::optional<Clause> listed(const Bdd& set) const;
  /// `1 <= k <= 15`.
  [[nodiscard]] std::optional<Clause> interval(const Bdd& set) const;
  /// `((a >> 1) ^ a & b) % 2 == 1`.
  [[nodiscard]] std::optional<Clause> bit_polynomial(const Bdd& set) const;
  /// An OR of fixed bits, or the negation of one.
  [[nodiscard]] std::optional<Clause> cases(const Bdd& set) const;

 private:
  [[nodiscard]] Statement reduced(const std::string& value, Width bits, bool may_overflow,
                                  Width size) const;
  [[nodiscard]] Statement residue_of(std::size_t parameter, Width bits) const;

  const Space& space_;
};

}  // namespace tfun::prove::conditions
