// `check` for a function that is read with a prime or a modulus.
#pragma once

#include "core/budget.h"
#include "tfun/check.h"

namespace tfun {

/// `function` is at the width asked for. Of `options`, only `method`, `only` and `on_finding` are
/// read. Throws InputError if the function has no value at some input that is tried.
Report check_modular(const Function& function, const CheckOptions& options, const Budget& budget);

}  // namespace tfun
