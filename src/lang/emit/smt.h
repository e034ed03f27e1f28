#pragma once

#include <string>
#include <string_view>

#include "core/program.h"

namespace tfun::lang::emitting {

/// A define-fun over bit-vectors for each output: NAME if there is one, else NAME_1, NAME_2, …
std::string write_smt(const Program& program, std::string_view name);

}  // namespace tfun::lang::emitting
