// The series of a program, which maps one word to one and has no free parameter.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/budget.h"
#include "core/program.h"
#include "tfun/series.h"

namespace tfun::expansion {

/// All of them up to 8 bits, and 16 beyond.
constexpr std::uint64_t default_terms(Width width) { return width <= 8 ? 1U << width : 16; }
/// Throws InputError if a list of so many coefficients would not fit the memory.
void require_room_for_terms(std::uint64_t count, Width width, const Budget& budget);

/// These two need a finite width.
std::vector<Integer> first_coefficients(const Program& program, Basis basis, std::uint64_t count,
                                        const Budget& budget);
Integer one_coefficient(const Program& program, Basis basis, const Integer& m,
                        const Budget& budget);

/// So many levels are surveyed where the whole width is out of reach.
inline constexpr Width probed_levels = 16;

struct Inquiry {
  Basis basis = Basis::vdp;
  /// No level beyond these is enumerated; `obstacle` says why, if the width is larger.
  Width levels = 0;
  std::string obstacle{};
  /// Stop once this is decided.
  std::optional<Property> only{};
};

struct Examination {
  Criteria criteria;
  /// As in Survey.
  std::optional<Integer> indivisible;
  std::optional<Integer> stuck;
};

/// Applies a basis' criteria to ever more levels, until all is decided or the budget forbids more.
/// A table that is held in this basis is judged whole, as it lies. Only Interrupted is thrown.
Examination examine(const Program& program, const Inquiry& inquiry, const Budget& budget);

}  // namespace tfun::expansion
