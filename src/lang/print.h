// Program to bare text, which reads back as the same function at the program's width.
#pragma once

#include <string>

#include "core/program.h"

namespace tfun::lang {

/// Bracketed wherever precedence could surprise. Shared values are named, so the text grows
/// linearly with the program, and a chain of steps becomes statements.
std::string print(const Program& program);

/// Node `to` as a function of node `from`, which takes the name of the first input. Every path from
/// an input to `to` must pass through `from`.
std::string print_between(const Program& program, NodeId from, NodeId to);

/// One node as a function of the inputs.
std::string print_node(const Program& program, NodeId id);

}  // namespace tfun::lang
