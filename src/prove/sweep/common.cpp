#include "prove/sweep/common.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <limits>

namespace tfun::prove::sweep {

double measure_seconds(const std::function<void()>& work) {
  double least = std::numeric_limits<double>::infinity();
  for (int attempt = 0; attempt < 3; ++attempt) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    least = std::min(least, spent.count());
  }
  return least;
}

double seconds_per_value(const kernel::Kernel& f, Width sample_bits) {
  std::array<std::uint64_t, block_words> block{};
  const std::uint64_t count = two_to(std::min<Width>(sample_bits, 17));
  const std::span values(block.data(), std::min(count, block_words));
  return measure_seconds([&] {
           for (std::uint64_t x = 0; x < count; x += block_words) f.range(x, values);
         }) /
         static_cast<double>(count);
}

PairScan scan_pairs(const kernel::Kernel& f, const PairTest& test, std::uint64_t first,
                    std::uint64_t count) {
  std::array<std::uint64_t, block_words> lower;
  std::array<std::uint64_t, block_words> upper;
  const std::size_t size = std::min(count, block_words);
  std::uint64_t sum = 0;
  for (std::uint64_t x = first; x != first + count; x += size) {
    f.range(x, std::span(lower.data(), size));
    f.range(x + two_to(test.level), std::span(upper.data(), size));
    for (std::size_t i = 0; i < size; ++i) {
      if (((lower[i] ^ upper[i]) & test.mask) != test.expected) return {.failure = x + i};
      sum ^= lower[i];
    }
  }
  return {.sum = sum};
}

void keep_least(kernel::Tally& total, const kernel::Tally& part) {
  total.front() = std::min(total.front(), part.front());
}

Finding undecided(std::string_view method, std::string reason) {
  return {.method = std::string(method), .reason = std::move(reason)};
}

Finding too_wide(std::string_view method, std::string_view task, Width width) {
  return undecided(method, fmt::format("{} would take 2^{} evaluations", task, width));
}

}  // namespace tfun::prove::sweep
