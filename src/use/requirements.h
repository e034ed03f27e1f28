// What several of the library's entry points ask of a function.
#pragma once

#include <string_view>

#include "core/program.h"

namespace tfun {

/// Throws an InputError that names `purpose` and a parameter, if there is a free one.
void require_no_parameters(const Program& program, std::string_view purpose);

}  // namespace tfun
