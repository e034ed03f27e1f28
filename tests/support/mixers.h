// Permutations that are no T-functions: published ones, and seeded random ones with a structure.
#pragma once

#include <span>
#include <string_view>

#include "support/random_program.h"

namespace tfun::test {

struct NamedMixer {
  std::string_view name;
  Width width;
  std::string_view text;
};

/// Each is a permutation, for every value of its free parameters.
std::span<const NamedMixer> published_mixers();

/// Rounds that change one field of the word by a function of the others, mostly invertibly. Now and
/// then the fields are packed into one value and split again. Not simplified.
Program random_network(Random& random, Width width, int parameters);

/// A mixer, a network or a program of any operators, simplified.
Program random_stepped_program(Random& random, Width width, int parameters);

}  // namespace tfun::test
