// The climbs of a search, shared among threads and ranks.
#pragma once

#include "use/search/climber.h"

namespace tfun::searching {

inline constexpr std::size_t most_leaders = 64;

struct Leaders {
  /// The best first, and no two the same.
  std::vector<Scored> ranked;
  std::uint64_t tried = 0;
};

/// Climbs until the count or the target of `options` is reached, or the budget's time is up.
Leaders run_rounds(const Program& family, const Space& space, const SearchOptions& options,
                   const Budget& budget);

}  // namespace tfun::searching
