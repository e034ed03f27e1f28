// The avalanche matrix and its bias.
#pragma once

#include "core/budget.h"
#include "core/program.h"
#include "tfun/analyze.h"

namespace tfun::analysis {

/// The matrix has a column for each of them.
inline Width output_bits(const Program& program) {
  return program.result_bits != 0 ? std::min(program.result_bits, program.width) : program.width;
}

/// hash-prospector's, which has a separate program for 16 bits.
inline double bias_scale(Width width) { return width <= 16 ? 1 : 1000; }

/// 2p - 1, for p = flips / pairs.
inline double deviation(std::uint64_t flips, std::uint64_t pairs) {
  return 2 * static_cast<double>(flips) / static_cast<double>(pairs) - 1;
}

/// An estimate without bias of the true deviation's square, from a sampled deviation's.
inline double without_noise(double square, std::uint64_t pairs) {
  return (static_cast<double>(pairs) * square - 1) / static_cast<double>(pairs - 1);
}

/// Throws OutOfBudget if no amount of time would do for the exact bias at this width.
void require_exact_in_reach(Width width);

/// `program` maps one word to one. Of `options`, only `exact` and `samples` are read.
Avalanche avalanche(const Program& program, const AvalancheOptions& options, const Budget& budget);

}  // namespace tfun::analysis
