#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "support/brute_force.h"
#include "support/random_program.h"
#include "tfun/series.h"

namespace tfun::test {

using Words = std::vector<std::uint32_t>;

inline constexpr std::array every_basis{Basis::vdp, Basis::mahler, Basis::anf};

inline Words random_words(Random& random, Width width) {
  Words words(std::size_t{1} << width);
  for (std::uint32_t& word : words) word = random() & mask64(width);
  return words;
}

inline Words table_values(const Table& table) {
  Words words(std::size_t{1} << table.width());
  for (std::size_t x = 0; x < words.size(); ++x) words[x] = x;
  table.evaluate(words, words);
  return words;
}

inline Values widened(const Words& words) { return {words.begin(), words.end()}; }

inline Verdict verdict_of(bool holds) { return holds ? Verdict::yes : Verdict::no; }

}  // namespace tfun::test
