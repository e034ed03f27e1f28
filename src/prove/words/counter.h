// A T-function of n words as a T-function of one word, n times as wide, where it is one.
//
// Each level lifts the cycle below it by a permutation of 2^n slices, which must itself be one
// cycle. Permutations do not commute, so in general no sum over the lower bits tells. But label
// the slices in the order in which level 0 visits them, so that it counts. If every level's map is
// then a T-function of the label, the labels laid end to end make an ordinary T-function, and n
// parities decide each level. That holds where the words carry into each other in some order, as
// Klimov and Shamir's do, and where each level applies powers of one S-box, as TSC's does.
#pragma once

#include <optional>

#include "core/program.h"

namespace tfun::prove::words {

/// Bit i * n + k of its word is bit k of the label of slice i. It is conjugate to `program` at
/// each width, and may or may not be a T-function. Nothing if level 0 is not one cycle, with the
/// parameters at 0, or has too many slices to label. Throws OutOfBudget if it is too wide.
std::optional<Program> as_counter(const Program& program);

}  // namespace tfun::prove::words
