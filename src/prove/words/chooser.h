// Picks the techniques for a function from n words to m, where either is more than 1.
#pragma once

#include "core/budget.h"
#include "core/program.h"
#include "tfun/check.h"

namespace tfun::prove {

/// As `choose`. With fewer outputs than inputs, `permutation` says whether it is balanced.
Report choose_words(const Program& program, const CheckOptions& options, const Budget& budget);

}  // namespace tfun::prove
