// Rough costs, which size samples and chunks. They read no clock, so answers can be repeated.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "core/program.h"

namespace tfun::analysis {

inline std::size_t limb_count(Width bits) { return (bits + 63) / 64; }

/// Nanoseconds for one evaluation on its own.
inline double serial_cost(const Program& program) {
  const auto nodes = static_cast<double>(program.nodes.size());
  if (program.carrier() <= 64) return nodes / 2;
  return nodes * (40 + std::pow(limb_count(program.carrier()), 1.5));
}

/// Nanoseconds for one evaluation among many.
inline double bulk_cost(const Program& program) {
  const Width carrier = program.carrier();
  if (carrier > 64) return serial_cost(program);
  return (serial_cost(program) + 3) / (carrier <= 32 ? 24 : 8);
}

/// How many pieces of this cost fit in so many nanoseconds: a power of two, within the bounds.
inline std::uint64_t affordable(double nanoseconds, double cost, std::uint64_t least,
                                std::uint64_t most) {
  const double fitting = std::min(nanoseconds / cost, static_cast<double>(most));
  return std::max(least, std::bit_floor(static_cast<std::uint64_t>(fitting)));
}

}  // namespace tfun::analysis
