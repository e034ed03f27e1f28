// What the criteria need to know of a series.
//
// Level i holds the coefficients m with 2^i <= m < 2^(i+1). The three bases' criteria have one
// shape. A function is a T-function iff 2^i divides each coefficient of level i. It is then a
// permutation iff bit i of each is the same as in the identity's series, and a single cycle iff,
// besides, f(0) is odd and one number for each level has the right residue mod 4.
#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <vector>

#include "core/word.h"
#include "series/rows.h"
#include "tfun/series.h"

namespace tfun::expansion {

struct Survey {
  Basis basis = Basis::vdp;
  bool starts_odd = false;
  /// The first coefficient that 2^i does not divide.
  std::optional<Integer> indivisible{};
  /// The first whose bit i is not the identity's. So bit i of f(m) is that of f(m - 2^i).
  std::optional<Integer> stuck{};
  /// One for each level surveyed: the sum of its B_m (with B_0 on level 0), or its last a_i or ANF
  /// word, over 2^i and mod 4. Only those below the level of `stuck` need be right.
  std::vector<std::uint8_t> residues{};

  [[nodiscard]] Width levels() const { return static_cast<Width>(residues.size()); }
  /// Whether a level's residue is that of a single cycle.
  [[nodiscard]] bool joins_cycles(Width level) const;
  /// The survey of the same T-function at a smaller width.
  [[nodiscard]] Survey lowest(Width count) const;
};

/// 0 for m = 0.
inline Width level_of(const Integer& m) { return m == 0 ? 0 : bit_length(m) - 1; }

/// Whether coefficient m >= 1 of the identity is 2^level, rather than 0.
constexpr bool identity_has(Basis basis, Width level, bool is_first_of_level) {
  return basis == Basis::vdp || (is_first_of_level && (basis == Basis::anf || level == 0));
}

/// Gathers a survey from rows of coefficients, which may come in any order and from any thread.
class Surveyor {
 public:
  Surveyor(Basis basis, Width levels) : basis_(basis), totals_(levels) {}

  /// The coefficients from number `first` on. A row that starts at 0 has at least two.
  void add(std::uint64_t first, ConstRow row);
  /// Once every coefficient below 2^levels has been added.
  [[nodiscard]] Survey finish() const;

 private:
  void add_within_level(std::uint64_t first, ConstRow row);

  Basis basis_;
  std::mutex mutex_;
  bool starts_odd_ = false;
  std::optional<std::uint64_t> indivisible_;
  std::optional<std::uint64_t> stuck_;
  std::vector<std::uint32_t> totals_;
};

/// The verdicts at `width`, which may lie beyond the survey; they have no witnesses yet. Those
/// left unknown give `obstacle` as their reason.
Criteria judge(const Survey& survey, Width width, bool is_t_by_syntax,
               const std::string& obstacle = {});

}  // namespace tfun::expansion
