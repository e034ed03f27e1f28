#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "core/word.h"

namespace tfun {

/// A uniform word. The engine's sequence is fixed by the standard, so this is the same everywhere.
inline Integer draw_word(std::mt19937_64& random, Width bits) {
  std::vector<std::uint64_t> limbs((bits + 63) / 64);
  for (std::uint64_t& limb : limbs) limb = random();
  Integer word;
  mpz_import(word.get_mpz_t(), limbs.size(), -1, sizeof(std::uint64_t), 0, 0, limbs.data());
  return low_bits(word, bits);
}

}  // namespace tfun
