// A T-function of any number of words, level by level.
//
// Fix the bits below level i. What is left is the level's map, from bit i of each input to bit i
// of each output. From n words to n, the function is bijective iff every such map is. From n to
// fewer it is balanced if every such map is, but not only if: (x & 1) + 2y ignores both bits i.
#pragma once

#include <string>
#include <vector>

#include "prove/sat/solver.h"

namespace tfun::prove::sat {

struct LevelMaps {
  /// The maps below this level are balanced; `every_level` if all are, at all widths.
  Width proved = 0;
  /// And the next is not, for some lower bits. For n words to n, `x` and `y` are inputs that
  /// collide at the width proved + 1.
  bool faulty = false;
  std::vector<Integer> x{};
  std::vector<Integer> y{};
  Assignment parameters{};
  /// How many levels needed the exact circuit, as the generic level did not settle them.
  Width exact_levels = 0;
  std::string reason{};
};

/// `program` is a T-function with no more outputs than inputs, whose levels below `from` are
/// known to be balanced. It may have free parameters, and its width may be all_widths.
LevelMaps check_level_maps(const Program& program, Width from, const Budget& budget);

/// For a reader: whether bit i of each output (a row) flips with bit i of each input, for i >= 1.
/// An entry is '0', '1', or '*' if that may depend on other bits. The program has T-operators
/// only, and no table. Throws OutOfBudget.
std::vector<std::string> level_matrix(const Program& program, const Budget& budget);

/// The T-function at a width that holds `level` and half as many again, where its syntax lets it
/// be cut down. So a low fault in a wide word is found in a small circuit.
Program wide_enough(const Program& program, Width level);

}  // namespace tfun::prove::sat
