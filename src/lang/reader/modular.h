// Typed code that ends in `% M`.
#pragma once

#include <optional>

#include "core/program.h"

namespace tfun::lang::reader {

/// The same function as exact arithmetic modulo `modulus`, if it is made of +, -, * and remainders
/// by multiples of that, and nothing in it can overflow for inputs below the modulus.
std::optional<Program> as_modular(const Program& program, const Integer& modulus);

}  // namespace tfun::lang::reader
