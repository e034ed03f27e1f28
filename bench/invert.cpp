#include "tfun/invert.h"

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <numeric>
#include <stdexcept>

#include "harness.h"
#include "tfun/check.h"

namespace tfun::bench {
namespace {

[[gnu::noinline]] void undo_lowbias32(std::span<const std::uint32_t> in, std::uint32_t* out) {
  for (std::uint32_t x : in) {
    x ^= x >> 16;
    x *= 0x43021123U;
    x ^= (x >> 15) ^ (x >> 30);
    x *= 0x1d69e2a5U;
    *out++ = x ^ (x >> 16);
  }
}

void compare_bulk_inversion() {
  const Inverse inverse(Function::parse(
      "x ^= x >> 16; x *= 0x7feb352d; x ^= x >> 15; x *= 0x846ca68b; x ^= x >> 16", {.width = 32}));
  for (const int size_bits : {16, 24}) {
    std::vector<std::uint32_t> in(std::size_t{1} << size_bits);
    std::iota(in.begin(), in.end(), 0x9e3779b9U);
    std::vector<std::uint32_t> ours(in.size());
    std::vector<std::uint32_t> theirs(in.size());
    const double our_time = seconds([&] { inverse.evaluate(in, ours, {.threads = 1}); });
    const double their_time = seconds([&] {
      undo_lowbias32(in, theirs.data());
      benchmark::ClobberMemory();
    });
    if (ours != theirs) throw std::logic_error("the two inverses of lowbias32 differ");
    report_ratio(fmt::format("invert 2^{} values of lowbias32, one thread", size_bits), our_time,
                 "its known inverse", their_time, 0.9);
  }
}

void compare_long_mixers() {
  const auto time_for = [](int steps) {
    const Function f = Function::parse(
        fmt::format("for (i = 0; i < {}; i++) {{ x *= 2 * i + 3; x ^= x >> (i % 31 + 1); }} x",
                    steps / 2),
        {.width = 64});
    return seconds_once([&] {
      if (!check(f).permutation.proved()) throw std::logic_error("the long mixer is not proved");
    });
  };
  const double shorter = time_for(10'000);
  const double longer = time_for(100'000);
  report("check a mixer of 100,000 steps, and of 10,000",
         fmt::format("{} and {}", show_seconds(longer), show_seconds(shorter)),
         "at most 15 times as long", longer <= 15 * shorter);
}

const Comparison bulk_inversion("invert", compare_bulk_inversion);
const Comparison long_mixers("steps", compare_long_mixers);

}  // namespace
}  // namespace tfun::bench
