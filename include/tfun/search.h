// The values of a function's parameters that mix best, among those that give it a property.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tfun/analyze.h"
#include "tfun/check.h"
#include "tfun/function.h"

namespace tfun {

/// Both are measures of the avalanche matrix, on the scale of Avalanche::scale. Less is better.
enum class Score {
  bias,   ///< The root mean square of 2p - 1.
  worst,  ///< The largest |2p - 1|.
};

/// Throws InputError for a name that it does not know.
Score parse_score(std::string_view name);
std::string_view name(Score score);

struct SearchOptions {
  Property property = Property::permutation;
  Score score = Score::bias;
  /// At most 64 bits.
  std::optional<Width> width{};
  std::uint64_t seed = 0;
  /// Candidates to try. Unset, the search goes on until the timeout or the target, or for some
  /// seconds if there is neither.
  std::optional<std::uint64_t> count{};
  /// Stop once a score is this low.
  std::optional<double> target{};
  /// How many to give: 1 to 64.
  std::uint64_t top = 5;
  /// Measure those that are given over every input, which is done anyway up to 20 bits.
  bool exact = false;
  /// There is no default timeout. One that is given ends the search with the best so far.
  Limits limits{};
};

struct Candidate {
  Assignment parameters;
  /// With the parameters fixed. It is proved to have the property.
  Function function;
  /// The same in hash-prospector's form; empty if it has none.
  std::string pattern{};
  double score = 0;
  /// Exact, or from a sample other than the one by which the candidate was chosen.
  Avalanche avalanche{};
};

struct Ranking {
  /// The best first.
  std::vector<Candidate> candidates{};
  /// How many were tried. With this count and the same seed, the search gives this ranking again,
  /// on any number of threads or ranks.
  std::uint64_t count = 0;
};

/// Throws NoAnswer if no values give the property, and OutOfBudget if none that do were found.
Ranking search(const Function& function, const SearchOptions& options = {});

}  // namespace tfun
