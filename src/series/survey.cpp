#include "series/survey.h"

#include <algorithm>
#include <bit>

namespace tfun::expansion {
namespace {

void keep_least(std::optional<std::uint64_t>& least, std::optional<std::uint64_t> found) {
  if (found && (!least || *found < *least)) least = found;
}

template <class Test>
std::optional<std::uint64_t> first_coefficient(std::uint64_t first, ConstRow row, Test test) {
  for (std::size_t k = 0; k < row.size(); ++k) {
    if (test(first + k, row[k])) return first + k;
  }
  return std::nullopt;
}

}  // namespace

bool Survey::joins_cycles(Width level) const {
  const unsigned residue = residues[level];
  switch (basis) {
    case Basis::vdp: return residue == (level < 2 ? 3 - level : 0);
    case Basis::mahler: return residue < 2;
    case Basis::anf: return residue >= 2;
  }
  return false;
}

Survey Survey::lowest(Width count) const {
  Survey result = *this;
  result.residues.resize(std::min(count, levels()));
  if (indivisible && level_of(*indivisible) >= count) result.indivisible.reset();
  if (stuck && level_of(*stuck) >= count) result.stuck.reset();
  return result;
}

void Surveyor::add(std::uint64_t first, ConstRow row) {
  if (first == 0) {
    const bool is_vdp = basis_ == Basis::vdp;
    const std::uint32_t step = is_vdp ? row[1] - row[0] : row[1];
    const std::lock_guard lock(mutex_);
    starts_odd_ = (row[0] & 1) != 0;
    if ((step & 1) == 0) stuck_ = 1;
    totals_[0] = is_vdp ? row[0] + row[1] : row[1];
    first = 2;
    row = row.subspan(2);
  }
  while (!row.empty()) {
    const std::size_t count =
        std::min<std::uint64_t>(row.size(), 2 * std::bit_floor(first) - first);
    add_within_level(first, row.first(count));
    first += count;
    row = row.subspan(count);
  }
}

void Surveyor::add_within_level(std::uint64_t first, ConstRow row) {
  const auto level = static_cast<Width>(std::bit_width(first) - 1);
  const std::uint32_t top = std::uint32_t{1} << level;
  const auto is_indivisible = [&](std::uint64_t /*m*/, std::uint32_t word) {
    return (word & (top - 1)) != 0;
  };
  const auto is_stuck = [&](std::uint64_t m, std::uint32_t word) {
    return ((word & top) != 0) != identity_has(basis_, level, m == top);
  };
  // The row is searched only if its tally shows that there is something to find.
  const Tally total = tally(row);
  std::optional<std::uint64_t> indivisible;
  std::optional<std::uint64_t> stuck;
  if (is_indivisible(first, total.any)) indivisible = first_coefficient(first, row, is_indivisible);
  if (is_stuck(first, row[0]) || is_stuck(first + 1, total.any) || is_stuck(first + 1, total.all)) {
    stuck = first_coefficient(first, row, is_stuck);
  }

  const std::lock_guard lock(mutex_);
  keep_least(indivisible_, indivisible);
  keep_least(stuck_, stuck);
  if (basis_ == Basis::vdp) {
    totals_[level] += total.sum;
  } else if (first + row.size() == 2 * std::uint64_t{top}) {
    totals_[level] = row.back();
  }
}

Survey Surveyor::finish() const {
  Survey survey{.basis = basis_, .starts_odd = starts_odd_};
  if (indivisible_) survey.indivisible = *indivisible_;
  if (stuck_) survey.stuck = *stuck_;
  for (Width level = 0; level < totals_.size(); ++level) {
    survey.residues.push_back((totals_[level] >> level) & 3);
  }
  return survey;
}

}  // namespace tfun::expansion
