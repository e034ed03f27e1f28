#pragma once

#include <string>

#include "core/program.h"

namespace tfun::searching {

/// A simplified program in hash-prospector's form; empty if it is not a chain of that form's steps.
std::string as_pattern(const Program& program);

}  // namespace tfun::searching
