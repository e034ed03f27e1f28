// Seeded random programs. Constants and inputs lean to the edges.
#pragma once

#include <cstdint>
#include <random>

#include "core/builder.h"

namespace tfun::test {

using Random = std::mt19937_64;

/// `base` times the environment's TFUN_TEST_EFFORT, which is 1 if unset.
int effort(int base);

/// A word of `bits` bits.
Integer random_word(Random& random, Width bits);

enum class Operators {
  descent,     ///< Arithmetic, XOR, and AND and OR with constants.
  t_function,  ///< Every T-operator.
  mixer,       ///< A chain of steps as hashes have them, most of them invertible.
  all,         ///< Every operator, some of them wider or narrower than the word.
};

struct Shape {
  Width width = 8;
  Operators operators = Operators::all;
  /// Operations; each program has between 1 and so many.
  int size = 10;
  int inputs = 1;
  int outputs = 1;
  int parameters = 0;
};

/// Not simplified. T-functions are steered so that many are permutations and some single cycles.
Program random_program(Random& random, const Shape& shape);

/// One line a node, for a failing test's message.
std::string dump(const Program& program);

}  // namespace tfun::test
