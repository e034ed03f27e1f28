// Whether a function from n words to n is a permutation.
#pragma once

#include "prove/sat/levels.h"
#include "tfun/check.h"

namespace tfun::prove::words {

// Both allow free parameters, and throw only Interrupted.

/// For a T-function, at a finite width or at all.
Finding bijective_by_levels(const Program& program, const Budget& budget);
/// For any function at a finite width.
Finding bijective_at_width(const Program& program, Method method, const Budget& budget);

/// The `yes` of a T-function whose levels' maps are all balanced, with its reasoning.
Finding proved_by_levels(const Program& program, const sat::LevelMaps& maps, const Budget& budget);
/// The line of reasoning for so many steps of Layers.
std::string describe_layers(std::size_t count);

}  // namespace tfun::prove::words
