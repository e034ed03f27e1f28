// From a program to a tape.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernel/tape_builder.h"

namespace tfun::kernel {

/// Roughly how many instructions the program's tape has.
std::size_t estimated_length(const Program& program);

/// 32 or 64; nothing if the program is too wide, or its tape would be too long.
std::optional<Width> lane_bits_for(const Program& program);

/// Writes the program, applied to `inputs`, on a builder of lane_bits_for() it. Returns its
/// outputs.
std::vector<Ref> lower(const Program& program, TapeBuilder& builder, std::span<const Ref> inputs);

}  // namespace tfun::kernel
