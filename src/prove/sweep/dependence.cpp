// Whether a function is a T-function, by evaluating it everywhere.
//
// It is one iff clearing the top bit of an input, bit i, never changes the value's low i bits: any
// two inputs that agree in their low k bits are brought to the same one by clearing bits from k up.
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "prove/sweep/common.h"
#include "prove/techniques.h"

namespace tfun::prove {
namespace sweep {
namespace {

/// The least of `count` inputs from `first` on whose top bit shows below itself; they share that
/// bit.
kernel::Tally find_dependence(const kernel::Kernel& f, std::uint64_t first, std::uint64_t count) {
  const Width level = std::bit_width(first) - 1;
  const PairScan scan = scan_pairs(f, {level, mask64(level), 0}, first - two_to(level), count);
  return scan.failure ? kernel::Tally{*scan.failure + two_to(level)} : kernel::Tally{};
}

kernel::Tally search_dependence(const Program& program, const Budget& budget) {
  kernel::Jobs jobs(budget, program, job_settings);
  const kernel::Kernel f(program);
  const Width bits = std::min(kernel::chunk_bits(program), std::min<Width>(program.width, 20));
  // The start of every level first: most dependences show there, also where the rest is too long.
  for (Width level = 0; level < program.width; ++level) {
    budget.enforce("the sweep");
    kernel::Tally found =
        find_dependence(f, two_to(level), two_to(std::min({level, bits, Width{10}})));
    if (!found.empty()) return found;
  }
  const std::uint64_t chunks = two_to(program.width - bits);
  return jobs.run({
      .task = "the sweep",
      .key = "dependence",
      .chunks = chunks,
      .work =
          [&](std::uint64_t chunk, unsigned /*worker*/) {
            if (chunk != 0) return find_dependence(f, chunk << bits, two_to(bits));
            kernel::Tally found;
            for (Width level = 0; level < bits && found.empty(); ++level) {
              found = find_dependence(f, two_to(level), two_to(level));
            }
            return found;
          },
      .merge = keep_least,
      .settled = [](const kernel::Tally& /*found*/) { return true; },
      .chunk_seconds = chunks > 4 ? std::ldexp(3 * seconds_per_value(f, bits), bits) : 0,
  });
}

}  // namespace
}  // namespace sweep

Finding t_function_by_sweep(const Program& program, const Budget& budget) {
  if (program.width > 64) return sweep::too_wide("sweep", "the sweep", program.width);
  try {
    const kernel::Tally found = sweep::search_dependence(program, budget);
    if (found.empty()) {
      return {.verdict = Verdict::yes,
              .method = "sweep",
              .explanation = {fmt::format(
                  "at none of the 2^{} inputs does the top bit change a lower bit of the value",
                  program.width)}};
    }
    const Width level = std::bit_width(found.front()) - 1;
    return {.verdict = Verdict::no,
            .method = "sweep",
            .witness = Witness{.kind = Witness::Kind::dependence,
                               .width = program.width,
                               .x = {found.front() - sweep::two_to(level)},
                               .y = {found.front()},
                               .bits = level},
            .explanation = {
                fmt::format("bit {} of the input changes a lower bit of the value", level)}};
  } catch (const OutOfBudget& error) {
    return sweep::undecided("sweep", error.what());
  }
}

}  // namespace tfun::prove
