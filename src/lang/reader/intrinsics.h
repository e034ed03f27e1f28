// Rotations, byte swaps, bit counts and the sized operators, in each language's spellings.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "core/operators.h"

namespace tfun::lang::reader {

class Arithmetic;
struct Value;

/// What bare text calls an operator; a size may follow, as in rotl32.
std::string_view intrinsic_name(Op op);

/// Whether this argument of a built-in function is a count, whose constants are exact.
bool is_count_argument(std::string_view function, std::size_t position);

/// Nothing if no such function has this name. `qualifier` is the Long of Long.rotateLeft.
std::optional<Value> call_intrinsic(Arithmetic& math, std::string_view qualifier,
                                    std::string_view name, std::span<const Value> arguments);

}  // namespace tfun::lang::reader
