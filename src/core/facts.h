// What is known of a node's value, whatever the inputs are.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "core/program.h"

namespace tfun {

struct Facts {
  static constexpr Width unbounded = std::numeric_limits<Width>::max();

  /// Which of the low 64 bits are surely 0, and which surely 1.
  std::uint64_t zeros = 0;
  std::uint64_t ones = 0;
  /// The value lies in 0 .. 2^length - 1.
  Width length = unbounded;
};

/// The facts of node `id`, given those of the nodes before it.
Facts facts_of(const Program& program, NodeId id, std::span<const Facts> earlier);
std::vector<Facts> facts_of(const Program& program);

}  // namespace tfun
