// The exact bias of a 32-bit mixer, and the search for good mixers.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <array>
#include <cmath>
#include <thread>

#include "harness.h"
#include "tfun/search.h"

namespace tfun::bench {
namespace {

struct PublishedBias {
  std::string_view name;
  std::string_view pattern;
  double bias;
};

/// From Chris Wellons's hash-prospector.
constexpr std::array<PublishedBias, 3> published_biases{{
    {"lowbias32", "xorr:16,mul:7feb352d,xorr:15,mul:846ca68b,xorr:16", 0.17353355999581582},
    {"prospector32", "xorr:15,mul:2c1b3c6d,xorr:12,mul:297a2d39,xorr:15", 0.34968228323361017},
    {"triple32", "xorr:17,mul:ed5ad4bb,xorr:11,mul:ac4c1b51,xorr:15,mul:31848bab,xorr:14",
     0.020888578919738908},
}};

Function mixer_pattern(std::string_view pattern, Width width) {
  return Function::parse(pattern, {.notation = Notation::pattern, .width = width});
}

/// The plain loop over inputs, flips and output bits, for lowbias32.
void count_flips_plainly(std::uint32_t first, std::uint32_t count) {
  const auto hash = [](std::uint32_t x) {
    x = (x ^ x >> 16) * 0x7feb352dU;
    x = (x ^ x >> 15) * 0x846ca68bU;
    return x ^ x >> 16;
  };
  std::array<std::array<std::uint32_t, 32>, 32> flips{};
  for (std::uint32_t x = first; x < first + count; ++x) {
    const std::uint32_t y = hash(x);
    for (std::uint32_t j = 0; j < 32; ++j) {
      const std::uint32_t changed = y ^ hash(x ^ 1U << j);
      for (std::uint32_t k = 0; k < 32; ++k) flips[j][k] += changed >> k & 1;
    }
  }
  benchmark::DoNotOptimize(flips);
}

void compare_exact_bias() {
  static constexpr std::uint32_t slice = 1 << 20;
  const double plain = 0x1p31 / slice * seconds([] {
                         const std::jthread other(count_flips_plainly, slice, slice);
                         count_flips_plainly(0, slice);
                       });
  for (const PublishedBias& mixer : published_biases) {
    const Function f = mixer_pattern(mixer.pattern, 32);
    double bias = 0;
    const double time = seconds_once(
        [&] { bias = avalanche(f, {.exact = true, .limits = {.threads = 2}}).bias.value; });
    if (&mixer == &published_biases.front()) {
      report_ratio("exact bias of lowbias32, two threads", time,
                   "the plain loop on two threads, scaled", plain, 30);
    }
    report(fmt::format("exact bias of {}", mixer.name), fmt::format("{:.15g}", bias),
           fmt::format("{:.15g}, to 12 digits", mixer.bias),
           std::abs(bias - mixer.bias) < 1e-13 * mixer.bias);
  }
}

void report_search(Width width, const SearchOptions& options, std::string_view target,
                   double bound) {
  constexpr std::string_view pattern = "xorr,mul,xorr,mul,xorr";
  Ranking ranking;
  const double time =
      seconds_once([&] { ranking = search(mixer_pattern(pattern, width), options); });
  const Candidate& best = ranking.candidates.front();
  report(fmt::format("search of `{}`, {} bits, two threads", pattern, width),
         fmt::format("exact bias **{:.4g}** after {} and {} candidates: `{}`", best.score,
                     show_seconds(time), ranking.count, best.pattern),
         target, best.score <= bound);
}

void compare_search() {
  constexpr double target = 0.0086;
  report_search(16, {.target = target, .top = 1, .limits = {.timeout = 300, .threads = 2}},
                "0.0086 in 5 min", target);
  report_search(32, {.top = 1, .exact = true, .limits = {.timeout = 60, .threads = 2}},
                "none; lowbias32 has 0.1735", INFINITY);
}

const Comparison exact_bias_comparison("exact bias", compare_exact_bias);
const Comparison search_comparison("search", compare_search);

}  // namespace
}  // namespace tfun::bench
