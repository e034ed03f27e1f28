// Seeded random T-functions. A seed gives the same function on every platform. The generator is
// not a cryptographic one.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "tfun/check.h"
#include "tfun/table.h"

namespace tfun {

struct RandomOptions {
  /// `permutation` or `single_cycle`.
  Property property = Property::single_cycle;
  /// Unset: 8 for a dense table, and 64 otherwise.
  std::optional<Width> width{};
  std::uint64_t seed = 0;
  Limits limits{};
};

/// A dense table, uniform over all the T-functions of this width that have the property.
Table random_table(const RandomOptions& options = {});

/// A sparse table that lists `terms` van der Put coefficients, B_0 and B_1 among them; fewer if
/// the width has no room for so many.
Table random_sparse_table(std::uint64_t terms, const RandomOptions& options = {});

/// An expression in x with exactly so many operators, for Function::parse. It has the property at
/// every width; the width only bounds its constants.
std::string random_formula(std::uint64_t operations, const RandomOptions& options = {});

}  // namespace tfun
