// The answers by enumeration, against which every prover is tested.
#pragma once

#include <cstdint>
#include <vector>

#include "core/program.h"

namespace tfun::test {

using Values = std::vector<std::uint64_t>;

/// f(0) .. f(2^width - 1), by the plain evaluator.
Values values_of(const Program& program, const Assignment& parameters = {});

bool is_t_function(const Values& values);
bool is_permutation(const Values& values);
bool is_single_cycle(const Values& values);
/// The largest width at which a T-function has the property; 0 if none.
Width holds_up_to(const Values& values, bool (*property)(const Values&));

}  // namespace tfun::test
