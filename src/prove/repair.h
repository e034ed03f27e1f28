#pragma once

#include <optional>

#include "core/budget.h"
#include "core/program.h"
#include "tfun/check.h"

namespace tfun::prove {

/// `written` with one constant changed by as little as was found to do, such that the property is
/// proved. `refutation` is the `no` that it has now. It looks for some milliseconds only, and is
/// for programs from one word to one that a person could have written.
std::optional<Program> repair(const Program& written, Property property, const Finding& refutation,
                              const Budget& budget);

}  // namespace tfun::prove
