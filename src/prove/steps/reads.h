// Which bits of a value the rest of a program can see, as masks.
#pragma once

#include <vector>

#include "core/program.h"

namespace tfun::prove::steps {

inline Width count_ones(const Integer& value) { return mpz_popcount(value.get_mpz_t()); }

/// The bits of the operand at `position` that decide the bits `read` of a node.
Integer operand_bits(const Program& program, const Node& node, int position, const Integer& read);

/// For each parameter, the bits on which the output can depend.
std::vector<Integer> read_parameter_bits(const Program& program);

/// Then the parameters' values come in pairs with one result, and a product of signs is even.
bool ignores_a_parameter_bit(const Program& program);

}  // namespace tfun::prove::steps
