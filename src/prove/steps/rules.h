// The rules that decide one step without cutting it further. Each gives nothing where it does not
// apply. A step maps one word to one at a finite width, and may have free parameters.
#pragma once

#include <optional>

#include "core/budget.h"
#include "prove/bit_forms.h"
#include "prove/steps/solution.h"

namespace tfun::prove::steps {

// closed_forms.cpp: read off the operators, at any width.

/// A rotation or reversal of the whole word.
std::optional<Solution> as_shuffle(const Program& step, Goal goal);
/// An XOR of shifts, of which some 2^k-th power is the identity.
std::optional<Solution> as_xor_of_shifts(const Program& step, Goal goal);
/// a * x + b.
std::optional<Solution> as_multiply_add(const Program& step, Goal goal, const Budget& budget);

// bit_order.cpp: from the forms of the output's bits.

std::optional<Solution> as_affine(const Program& step, const BitForms& forms, Goal goal);
/// In some order of the bits, each output bit is one input bit XOR a function of earlier ones.
std::optional<Solution> as_triangular(const Program& step, const BitForms& forms, Goal goal);

// one_way.cpp: information flows one way through the word. `thorough` allows SAT and the sweep.

std::optional<Solution> as_t_step(const Program& step, Goal goal, bool thorough,
                                  const Budget& budget);
/// A T-function of the reversed bits.
std::optional<Solution> as_mirrored_t_step(const Program& step, Goal goal, bool thorough,
                                           const Budget& budget);

// trial.cpp: by evaluation or by search.

inline constexpr Width widest_tabulated_step = 16;
/// Every value of a narrow step that reads no parameter.
std::optional<Solution> by_table(const Program& step, Goal goal);
/// A collision among the inputs that most often have one.
std::optional<Solution> by_probes(const Program& step, const Budget& budget);
/// SAT and the sweep.
Solution by_search(const Program& step, const Budget& budget);

}  // namespace tfun::prove::steps
