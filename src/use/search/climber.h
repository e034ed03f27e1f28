// Local search among the allowed values of a family's parameters.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/split_mix.h"
#include "use/search/scorer.h"

namespace tfun::searching {

struct Scored {
  double score;
  Values values;

  /// By score, and then by values so that ties fall the same way every time.
  bool operator<(const Scored& other) const {
    return score != other.score ? score < other.score : values < other.values;
  }
};

/// The values that may be tried. Its functions are called from several threads.
struct Space {
  /// For each parameter, the bits that are not the same in all allowed values.
  Values free_bits;
  std::function<Values(std::uint64_t seed)> draw;
  std::function<bool(const Values&)> allows;
  /// A score costs so much that `allows` should be asked before it, not after.
  bool asked_first = false;
};

/// Tries `count` candidates, and returns the top of each hill that it climbed. It starts from one
/// of `leaders`, which are ranked, or at random if there are none.
std::vector<Scored> climb(const Space& space, Scorer& scorer, std::span<const Scored> leaders,
                          std::uint64_t count, SplitMix random);

}  // namespace tfun::searching
