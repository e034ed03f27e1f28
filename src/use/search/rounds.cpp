// A search is a row of rounds, and a round a row of climbs. A climb depends on the seed, its
// number, and the leaders at the start of its round, and the best of several climbs are the same in
// whatever order they are merged. So no result depends on who ran which climb. A round that the
// timeout cuts short is dropped, which leaves the result of a smaller count.
#include "use/search/rounds.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "kernel/job.h"
#include "use/analyze/avalanche.h"
#include "use/analyze/cost.h"

namespace tfun::searching {
namespace {

/// Short rounds let the leaders spread soon. Later ones grow with the work done, to a 32nd of it,
/// so that a long search has climbs enough for many ranks.
constexpr std::uint64_t least_climbs = 4;
constexpr std::uint64_t most_climbs = 4096;
constexpr std::uint64_t growth_divisor = 32;
constexpr double climb_nanoseconds = 5e7;
constexpr std::uint64_t default_climbs = 64;

/// About the same time whatever the width. Most candidates end after a part of a full score.
std::uint64_t candidates_a_climb(const Program& family) {
  const std::uint64_t sampled = scored_inputs(family.width);
  const double evaluations =
      sampled == 0 ? std::ldexp(1, static_cast<int>(family.width)) / 4 : 2.0 * sampled;
  return analysis::affordable(climb_nanoseconds, analysis::bulk_cost(family) * evaluations, 16,
                              2048);
}

/// A record is a score's bits, and then the values.
kernel::Tally to_tally(std::vector<Scored> found) {
  std::sort(found.begin(), found.end());
  const auto same = [](const Scored& a, const Scored& b) { return a.values == b.values; };
  found.erase(std::unique(found.begin(), found.end(), same), found.end());
  kernel::Tally tally;
  for (std::size_t i = 0; i < std::min(found.size(), most_leaders); ++i) {
    tally.push_back(std::bit_cast<std::uint64_t>(found[i].score));
    tally.insert(tally.end(), found[i].values.begin(), found[i].values.end());
  }
  return tally;
}

std::vector<Scored> from_tally(const kernel::Tally& tally, std::size_t parameters) {
  std::vector<Scored> found;
  for (auto record = tally.begin(); record != tally.end(); record += parameters + 1) {
    found.push_back({std::bit_cast<double>(*record), {record + 1, record + 1 + parameters}});
  }
  return found;
}

std::optional<std::uint64_t> candidate_limit(const SearchOptions& options,
                                             std::uint64_t climb_size) {
  if (options.count || options.target || options.limits.timeout) return options.count;
  return default_climbs * climb_size;
}

void report_progress(const Limits& limits, double share, const Budget& budget) {
  if (const double timeout = limits.timeout.value_or(0); timeout > 0) {
    share = std::max(share, 1 - budget.seconds_left() / timeout);
  }
  if (limits.progress) limits.progress("the search", share);
}

}  // namespace

Leaders run_rounds(const Program& family, const Space& space, const SearchOptions& options,
                   const Budget& budget) {
  const std::size_t parameters = family.parameters.size();
  const std::uint64_t climb_size = candidates_a_climb(family);
  const std::uint64_t count = candidate_limit(options, climb_size).value_or(mask64(63));
  const auto merge = [&](kernel::Tally& total, const kernel::Tally& part) {
    kernel::append_tallies(total, part);
    total = to_tally(from_tally(total, parameters));
  };
  kernel::Jobs jobs(budget, family,
                    fmt::format("search {} {} {} {}", static_cast<int>(options.property),
                                name(options.score), options.seed, count));
  Leaders leaders;
  while (leaders.tried < count) {
    const std::uint64_t first = leaders.tried / climb_size;
    const std::uint64_t climbs = std::clamp(first / growth_divisor, least_climbs, most_climbs);
    const std::uint64_t size = std::min(climbs * climb_size, count - leaders.tried);
    const auto work = [&](std::uint64_t chunk, unsigned /*worker*/) {
      return to_tally(climb(space, *Scorer::make(family, options.score, budget), leaders.ranked,
                            std::min(climb_size, size - chunk * climb_size),
                            SplitMix::stream(options.seed, first + chunk)));
    };
    try {
      kernel::Tally best = jobs.run({.task = "the search",
                                     .key = fmt::format("from climb {}", first),
                                     .chunks = (size + climb_size - 1) / climb_size,
                                     .work = work,
                                     .merge = merge});
      merge(best, to_tally(leaders.ranked));
      leaders = {from_tally(best, parameters), leaders.tried + size};
    } catch (const OutOfBudget&) {
      if (leaders.ranked.empty()) throw;
      break;
    }
    report_progress(options.limits, static_cast<double>(leaders.tried) / count, budget);
    if (options.target && !leaders.ranked.empty() &&
        leaders.ranked.front().score * analysis::bias_scale(family.width) <= *options.target) {
      break;
    }
  }
  return leaders;
}

}  // namespace tfun::searching
