// A deviation d = 2p - 1 that is measured on N independent inputs has the variance (1 - d^2) / N.
// So the plain bias of a sample is never much below 1/sqrt(N), however good the function: about 1
// on the scale of 1000 for a million inputs, where good hashes have 0.2. That noise is known
// exactly, and is subtracted from the mean square. The entries of the matrix are not independent of
// one another, so the error of what is left comes from a jackknife over batches, not from a
// formula.
#include "use/analyze/avalanche.h"

#include <fmt/core.h>

#include <cmath>
#include <mutex>
#include <numeric>

#include "core/evaluator.h"
#include "core/split_mix.h"
#include "kernel/flips.h"
#include "kernel/job.h"
#include "kernel/kernel.h"
#include "kernel/parallel.h"
#include "use/analyze/cost.h"

namespace tfun::analysis {
namespace {

using kernel::Flips;
using kernel::Tally;

constexpr Width widest_exact_unasked = 20;
/// Beyond it there are too many parts to number, and centuries of work.
constexpr Width widest_exact = 60;
constexpr Width widest_avalanche = 512;
constexpr std::uint64_t sample_seed = 0;
constexpr std::uint64_t batch_count = 32;
constexpr std::uint64_t most_samples = std::uint64_t{1} << 48;
constexpr double default_sample_nanoseconds = 8e7;
constexpr double flip_chunk_nanoseconds = 5e6;
constexpr std::string_view sampling_task = "sampling the avalanche";

/// Counts in rows of `stride`, of which `columns` are output bits.
struct FlipTable {
  Width rows;
  Width columns;
  std::size_t stride;

  template <class Visit>
  void for_each(Visit visit) const {
    for (Width j = 0; j < rows; ++j) {
      for (Width k = 0; k < columns; ++k) visit(j, k, j * stride + k);
    }
  }

  [[nodiscard]] double mean_square(const Tally& flips, std::uint64_t pairs) const {
    long double sum = 0;
    for_each(
        [&](Width, Width, std::size_t at) { sum += std::pow(deviation(flips[at], pairs), 2); });
    return static_cast<double>(sum / (rows * columns));
  }

  /// All but the bias.
  [[nodiscard]] Avalanche describe(const Tally& flips, std::uint64_t pairs) const {
    Avalanche result{.scale = bias_scale(rows), .inputs = pairs};
    result.matrix.assign(rows, std::vector<double>(columns));
    double worst = 0;
    for_each([&](Width j, Width k, std::size_t at) {
      const double d = deviation(flips[at], pairs);
      result.matrix[j][k] = (d + 1) / 2;
      if (std::abs(d) <= worst) return;
      worst = std::abs(d);
      result.worst_input_bit = j;
      result.worst_output_bit = k;
    });
    return result;
  }
};

template <class Word>
Flips<Word> flips_of(const kernel::Kernel& compiled, Width width) {
  return {width, [&](std::span<const Word> in, std::span<Word> out) { compiled.map(in, out); }};
}

template <class Word>
Avalanche exact_avalanche(const Program& program, const Budget& budget) {
  const Width width = program.width;
  const kernel::Kernel compiled(program);
  const std::uint64_t parts = Flips<Word>::exact_parts(width);
  const double part_cost =
      bulk_cost(program) * kernel::cube_lines * kernel::line_bytes / sizeof(Word);
  const std::uint64_t chunk_parts = affordable(flip_chunk_nanoseconds, part_cost, 1, parts);
  const auto count_chunk = [&](std::uint64_t chunk, unsigned /*worker*/) {
    Flips<Word> flips = flips_of<Word>(compiled, width);
    flips.add_exact(chunk * chunk_parts, std::min(chunk_parts, parts - chunk * chunk_parts));
    return flips.rows();
  };
  const Tally flips = kernel::Jobs(budget, program, "exact bias")
                          .run({.task = "the exact bias",
                                .key = "every input",
                                .chunks = (parts + chunk_parts - 1) / chunk_parts,
                                .work = count_chunk,
                                .chunk_seconds = 1e-9 * part_cost * chunk_parts});

  const FlipTable table{width, output_bits(program), Flips<Word>::word_bits};
  const std::uint64_t pairs = Flips<Word>::exact_pairs(width);
  Avalanche result = table.describe(flips, pairs);
  const double bias = result.scale * std::sqrt(table.mean_square(flips, pairs));
  result.bias = {Evidence::computed, bias, bias, bias};
  result.inputs = std::uint64_t{1} << width;
  return result;
}

/// Counts the flips in a run of numbered blocks of random inputs.
struct FlipSampler {
  std::size_t stride;
  std::uint64_t block_size;
  std::function<Tally(std::uint64_t first_block, std::uint64_t blocks)> count;
};

template <class Word>
FlipSampler word_sampler(const Program& program) {
  return {Flips<Word>::word_bits, Flips<Word>::block_size,
          [compiled = kernel::Kernel(program), width = program.width](std::uint64_t first,
                                                                      std::uint64_t blocks) {
            Flips<Word> flips = flips_of<Word>(compiled, width);
            typename Flips<Word>::Block inputs;
            for (std::uint64_t block = first; block < first + blocks; ++block) {
              Flips<Word>::draw(sample_seed, block, inputs);
              flips.start(inputs);
              for (Width bit = 0; bit < width; ++bit) flips.add_flip(bit);
            }
            return flips.rows();
          }};
}

/// Past 64 bits evaluation is so slow that plain counting will do, an input at a time.
FlipSampler wide_sampler(const Program& program) {
  return {program.width, 1, [&program](std::uint64_t first, std::uint64_t inputs) {
            const Width width = program.width;
            Evaluator f(program);
            Tally flips(std::size_t{width} * width);
            for (std::uint64_t i = first; i < first + inputs; ++i) {
              SplitMix random = SplitMix::stream(sample_seed, i);
              const Integer x = random_integer(random, width);
              const Integer y = f(x);
              for (Width j = 0; j < width; ++j) {
                const Integer changed = y ^ f(x ^ power_of_two(j));
                for (Width k = 0; k < width; ++k) {
                  flips[j * width + k] += mpz_getlimbn(changed.get_mpz_t(), k / 64) >> k % 64 & 1;
                }
              }
            }
            return flips;
          }};
}

/// The standard error of the mean square, from leaving out each batch in turn.
double jackknife_error(const FlipTable& table, const std::vector<Tally>& batches,
                       const Tally& total, std::uint64_t pairs) {
  const std::uint64_t kept = pairs - pairs / batch_count;
  std::vector<double> estimates;
  Tally rest(total.size());
  for (const Tally& batch : batches) {
    std::transform(total.begin(), total.end(), batch.begin(), rest.begin(), std::minus());
    estimates.push_back(without_noise(table.mean_square(rest, kept), kept));
  }
  const double mean = std::accumulate(estimates.begin(), estimates.end(), 0.0) / batch_count;
  double spread = 0;
  for (const double estimate : estimates) spread += (estimate - mean) * (estimate - mean);
  return std::sqrt(spread * (batch_count - 1) / batch_count);
}

Avalanche estimate_avalanche(const FlipTable& table, const std::vector<Tally>& batches,
                             std::uint64_t pairs) {
  Tally total(batches.front().size());
  for (const Tally& batch : batches) kernel::add_tallies(total, batch);
  Avalanche result = table.describe(total, pairs);
  const double square = std::max(0.0, without_noise(table.mean_square(total, pairs), pairs));
  const double margin = 2 * jackknife_error(table, batches, total, pairs);
  const auto bias = [&](double value) {
    return result.scale * std::sqrt(std::clamp(value, 0.0, 1.0));
  };
  result.bias = {Evidence::sampled, bias(square), bias(square - margin), bias(square + margin)};
  result.noise_floor = bias(1 / static_cast<double>(pairs));
  return result;
}

Avalanche sampled_avalanche(const Program& program, const FlipSampler& sampler,
                            std::uint64_t samples, const Budget& budget) {
  const double input_cost = bulk_cost(program) * (program.width + 1);
  if (samples == 0) samples = affordable(default_sample_nanoseconds, input_cost, 512, 1 << 22);
  const std::uint64_t batch_blocks = (samples - 1) / (sampler.block_size * batch_count) + 1;
  const std::uint64_t pairs = batch_blocks * batch_count * sampler.block_size;
  const std::uint64_t chunk_blocks =
      affordable(flip_chunk_nanoseconds, input_cost * sampler.block_size, 1, batch_blocks);
  const std::uint64_t chunks = (batch_blocks + chunk_blocks - 1) / chunk_blocks * batch_count;
  budget.require_time(1e-9 * input_cost * pairs / kernel::worker_count(chunks, budget),
                      sampling_task);

  const FlipTable table{program.width, output_bits(program), sampler.stride};
  budget.require_memory(8.0 * batch_count * table.rows * table.stride, sampling_task);
  std::vector<Tally> batches(batch_count, Tally(table.rows * table.stride));
  std::mutex mutex;
  kernel::parallel_for(chunks, budget, sampling_task, [&](std::uint64_t chunk, unsigned) {
    const std::uint64_t batch = chunk % batch_count;
    const std::uint64_t first = chunk / batch_count * chunk_blocks;
    const Tally part =
        sampler.count(batch * batch_blocks + first, std::min(chunk_blocks, batch_blocks - first));
    const std::lock_guard lock(mutex);
    kernel::add_tallies(batches[batch], part);
  });
  return estimate_avalanche(table, batches, pairs);
}

}  // namespace

void require_exact_in_reach(Width width) {
  if (width <= widest_exact) return;
  throw OutOfBudget(fmt::format(
      "the exact bias needs all 2^{} inputs, and ends at {} bits: sample it, or give -w", width,
      widest_exact));
}

Avalanche avalanche(const Program& program, const AvalancheOptions& options, const Budget& budget) {
  const Width width = program.width;
  if (options.exact && options.samples != 0)
    throw InputError("give --exact or --samples, not both");
  if (options.samples > most_samples) throw InputError("--samples: at most 2**48 are allowed");
  if (options.exact) require_exact_in_reach(width);
  if (options.exact || (options.samples == 0 && width <= widest_exact_unasked)) {
    return width <= 32 ? exact_avalanche<std::uint32_t>(program, budget)
                       : exact_avalanche<std::uint64_t>(program, budget);
  }
  if (width > widest_avalanche) {
    throw OutOfBudget(fmt::format("the avalanche matrix ends at {} bits", widest_avalanche));
  }
  const FlipSampler sampler = width <= 32   ? word_sampler<std::uint32_t>(program)
                              : width <= 64 ? word_sampler<std::uint64_t>(program)
                                            : wide_sampler(program);
  return sampled_avalanche(program, sampler, options.samples, budget);
}

}  // namespace tfun::analysis

namespace tfun {

Avalanche avalanche(const Function& function, const AvalancheOptions& options) {
  const bool by_name = options.exact || options.samples != 0;
  return analysis::avalanche(
      function.at_finite(options.width).one_word("the avalanche"), options,
      Budget(options.limits, by_name ? Budget::Work::long_by_name : Budget::Work::ordinary));
}

}  // namespace tfun
