#include "prove/words/count.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "core/simplify.h"
#include "kernel/kernel.h"
#include "kernel/parallel.h"
#include "prove/sat/preimages.h"
#include "prove/words/layout.h"

namespace tfun::prove::words {
namespace {

constexpr std::size_t block_size = 1024;
constexpr std::uint64_t chunk_size = 256 * block_size;
constexpr std::size_t most_listed_preimages = 16;
constexpr int rare_value_tries = 6;

using Counts = std::vector<std::uint64_t>;

/// Adds to `counts` the outputs at the inputs numbered `first` to `last` - 1.
void tally(const Program& program, const kernel::Kernel& code, Width bits, std::uint64_t first,
           std::uint64_t last, Counts& counts) {
  const std::size_t n = program.inputs.size();
  const std::size_t m = program.outputs.size();
  std::vector<std::uint64_t> storage((n + m) * block_size);
  std::vector<std::uint64_t*> rows;
  for (std::size_t k = 0; k < n + m; ++k) rows.push_back(storage.data() + k * block_size);
  const std::vector<const std::uint64_t*> inputs(rows.begin(), rows.begin() + n);
  for (; first < last; first += block_size) {
    const std::size_t size = std::min<std::uint64_t>(block_size, last - first);
    for (std::size_t k = 0; k < n; ++k) {
      for (std::size_t i = 0; i < size; ++i) rows[k][i] = (first + i) >> (k * program.width);
    }
    code.map(inputs, std::span(rows).subspan(n), size);
    for (std::size_t i = 0; i < size; ++i) {
      std::uint64_t value = 0;
      for (std::size_t k = 0; k < m; ++k) value |= (rows[n + k][i] & mask64(bits)) << (k * bits);
      ++counts[value];
    }
  }
}

Counts count_preimages(const Program& program, Width bits, const Budget& budget) {
  const double input_bits = static_cast<double>(program.inputs.size()) * program.width;
  const double output_bits = static_cast<double>(program.outputs.size()) * bits;
  const std::string task = fmt::format("counting the values at 2^{} inputs", input_bits);
  // Past the cache, each count is a miss.
  const double nanoseconds =
      (output_bits > 18 ? 8 : 2) + 0.15 * static_cast<double>(program.nodes.size());
  budget.require_time(std::exp2(input_bits) * nanoseconds * 1e-9 / budget.threads(), task);
  if (input_bits >= 64 || program.carrier() > 64) throw OutOfBudget(task + " needs over 64 bits");

  const std::uint64_t total = std::uint64_t{1} << static_cast<Width>(input_bits);
  const std::uint64_t chunks = (total + chunk_size - 1) / chunk_size;
  const unsigned workers = kernel::worker_count(chunks, budget);
  const double bytes = std::exp2(output_bits) * sizeof(std::uint64_t) * workers;
  if (bytes > static_cast<double>(budget.memory())) {
    throw OutOfBudget(
        fmt::format("{} needs {}, more than --memory allows", task, describe_bytes(bytes)));
  }
  std::vector<Counts> counts(workers);
  for (Counts& own : counts) own.resize(std::size_t{1} << static_cast<Width>(output_bits));
  const kernel::Kernel code(program);
  kernel::parallel_for(chunks, budget, "counting", [&](std::uint64_t chunk, unsigned worker) {
    const std::uint64_t first = chunk * chunk_size;
    tally(program, code, bits, first, std::min(total, first + chunk_size), counts[worker]);
  });
  for (unsigned worker = 1; worker < workers; ++worker) {
    for (std::size_t y = 0; y < counts[0].size(); ++y) counts[0][y] += counts[worker][y];
  }
  return std::move(counts[0]);
}

/// The power of two that is each value's share of the inputs.
long share_exponent(const Program& program, Width bits) {
  return std::ssize(program.inputs) * program.width - std::ssize(program.outputs) * bits;
}

Finding uneven(std::string method, const Program& program, Width bits, Witness witness) {
  witness.kind = Witness::Kind::count;
  witness.width = program.width;
  return {.verdict = Verdict::no,
          .method = std::move(method),
          .witness = std::move(witness),
          .explanation = {fmt::format("at {} bits, each value's share is 2^{} preimages",
                                      program.width, share_exponent(program, bits))}};
}

Program with_outputs_cut_to(const Program& program, Width bits) {
  Builder builder = Builder::like(program);
  std::vector<NodeId> inputs;
  for (const std::string& input : program.inputs) inputs.push_back(builder.input(input));
  std::vector<NodeId> outputs = builder.call(program, inputs);
  for (NodeId& output : outputs) output = builder.truncate(output, bits);
  return simplify(builder.finish(outputs));
}

/// All ones, which an AND seldom gives; then 0, which an OR seldom gives; then random values.
std::vector<Integer> suspect_value(int attempt, std::size_t words, Width bits) {
  std::vector<Integer> value(words, attempt == 0 ? mask(bits) : Integer(0));
  std::mt19937_64 random(attempt);
  for (Integer& word : value) {
    for (Width done = 0; attempt > 1 && done < bits; done += 64) word = word << 64 | random();
    word = low_bits(word, bits);
  }
  return value;
}

}  // namespace

Finding balanced_by_counting(const Program& program, Width bits, const Budget& budget) try {
  for (const Assignment& sample : parameter_samples(program)) {
    const Counts counts = count_preimages(simplify(bind_parameters(program, sample)), bits, budget);
    const auto [least, most] = std::minmax_element(counts.begin(), counts.end());
    if (*least == *most) continue;
    Witness witness{.period = *least, .parameters = sample};
    const auto value = static_cast<std::uint64_t>(least - counts.begin());
    for (std::size_t k = 0; k < program.outputs.size(); ++k) {
      witness.y.emplace_back(value >> (k * bits) & mask64(bits));
    }
    return uneven("sweep", program, bits, std::move(witness));
  }
  if (!program.parameters.empty()) return {.reason = "counting cannot cover the free parameters"};
  return {.verdict = Verdict::yes,
          .method = "sweep",
          .explanation = {fmt::format("by counting, each value has 2^{} preimages",
                                      share_exponent(program, bits))}};
} catch (const OutOfBudget& error) {
  return {.reason = error.what()};
}

Finding balanced_by_rare_values(const Program& program, Width bits, const Budget& budget) {
  const std::vector<Assignment> samples = parameter_samples(program);
  const double share = std::exp2(share_exponent(program, bits));
  const double seconds = budget.seconds_left() / rare_value_tries / std::ssize(samples);
  for (const Assignment& sample : samples) {
    const Program narrow = with_outputs_cut_to(bind_parameters(program, sample), bits);
    for (int attempt = 0; attempt < rare_value_tries; ++attempt) {
      const std::vector<Integer> value = suspect_value(attempt, program.outputs.size(), bits);
      const Preimages found =
          preimages_by_sat(narrow, value, most_listed_preimages, budget.slice(seconds));
      const std::size_t count = found.inputs.size();
      if (found.complete && static_cast<double>(count) != share) {
        return uneven("sat", program, bits, {.y = value, .period = count, .parameters = sample});
      }
    }
  }
  return {};
}

}  // namespace tfun::prove::words
