// From a parsed text to a program: which names are the inputs, what the outputs are, and at which
// width. Each of these can depend on what the text does, so it is run until they stop changing.
#pragma once

#include "lang/read.h"
#include "lang/reader/syntax.h"

namespace tfun::lang::reader {

/// Throws Refusal.
Reading translate(const Unit& unit, const Dialect& dialect, const ReadOptions& options);

/// The value of a constant expression, in which `w` is `width` if that is given. Throws Refusal.
Integer evaluate_constant(std::string_view text, std::optional<Width> width,
                          bool* uses_width = nullptr);

}  // namespace tfun::lang::reader
