// What the exhaustive provers share.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "kernel/job.h"
#include "kernel/kernel.h"
#include "tfun/check.h"

namespace tfun::prove::sweep {

/// For kernel::Jobs: a sweep depends on its program alone.
inline constexpr std::string_view job_settings = "sweep";

/// Words that are evaluated at a time. Two such blocks fit the first-level cache.
inline constexpr std::uint64_t block_words = 1024;

inline std::uint64_t two_to(Width exponent) { return std::uint64_t{1} << exponent; }

/// The time of one call: the least of a few, as other work can only lengthen them.
double measure_seconds(const std::function<void()>& work);
/// One thread's time for one value of Kernel::range, measured on 2^sample_bits of them.
double seconds_per_value(const kernel::Kernel& f, Width sample_bits);

/// f(x) XOR f(x + 2^level), under `mask`, should be `expected`.
struct PairTest {
  Width level = 0;
  std::uint64_t mask = 0;
  std::uint64_t expected = 0;
};

struct PairScan {
  /// The least x that fails. The scan ends there.
  std::optional<std::uint64_t> failure{};
  /// The XOR of every f(x).
  std::uint64_t sum = 0;
};

/// Tests `count` values of x, a power of two, from `first` on.
PairScan scan_pairs(const kernel::Kernel& f, const PairTest& test, std::uint64_t first,
                    std::uint64_t count);

/// The merge for tallies of one word, of which the least counts.
void keep_least(kernel::Tally& total, const kernel::Tally& part);

Finding undecided(std::string_view method, std::string reason);
/// For a width past what `task` can number its inputs in.
Finding too_wide(std::string_view method, std::string_view task, Width width);

}  // namespace tfun::prove::sweep
