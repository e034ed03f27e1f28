// Rewrites a program into the operators that a target language has, with every mask spelled out.
//
// All values share one unsigned type, the container; in Python that is the integers. In the result
// no operator needs its operands reduced first, no shift count reaches the container's size and no
// divisor is 0, wherever the node is evaluated. So it can be printed node by node, in any order.
#pragma once

#include "core/program.h"
#include "tfun/emit.h"

namespace tfun::lang::emitting {

struct Machine {
  Target target;
  /// The container's size; for Python, how many bits of a value matter.
  Width bits;
};

/// The caller reduces the inputs and parameters to their sizes. The outputs come reduced.
Program lower(const Program& program, const Machine& machine);

/// How often each node is read, an output counting once more.
std::vector<unsigned> count_uses(const Program& program);

}  // namespace tfun::lang::emitting
