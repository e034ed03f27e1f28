#pragma once

#include "prove/sat/preimages.h"
#include "tfun/function.h"

namespace tfun::inversion {

/// Up to `most` preimages under a function modulo a number, at a finite width and without free
/// parameters. Throws InputError for several words, and OutOfBudget.
prove::Preimages modular_preimages(const Function& function, const Integer& y, std::size_t most,
                                   const Budget& budget);

}  // namespace tfun::inversion
