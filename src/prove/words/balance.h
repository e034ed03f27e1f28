// Whether every value of a function's output has equally many preimages.
#pragma once

#include "core/budget.h"
#include "core/program.h"
#include "tfun/check.h"

namespace tfun::prove {

/// Of the low `output_bits` bits of each output, for a simplified program of any number of words
/// at a finite width. 0 stands for Program::result_bits, or else the whole word. With free
/// parameters, `yes` means for every value. A `no` has a witness of Kind::count, or a collision
/// where as many bits come out as go in. Only Interrupted is thrown.
Finding balanced(const Program& program, const Budget& budget, Width output_bits = 0);

}  // namespace tfun::prove
