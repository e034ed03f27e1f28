// Fixed points without the other cycles. A T-function's fixed point is one at every smaller width,
// so they are found a bit at a time, for as long as they are few. Any other function is swept.
#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "core/evaluator.h"
#include "kernel/kernel.h"
#include "kernel/parallel.h"
#include "use/analyze/cost.h"
#include "use/analyze/parts.h"

namespace tfun::analysis {
namespace {

constexpr std::size_t most_lifted_points = 1 << 14;
constexpr Width widest_swept = 48;

void keep_least_examples(std::vector<Integer>& examples) {
  std::sort(examples.begin(), examples.end());
  examples.resize(std::min(examples.size(), most_listed_fixed_points));
}

/// Nothing if there are too many at some width.
std::optional<FixedPoints> lifted_fixed_points(const Program& program, const Budget& budget) {
  std::vector<Integer> points{0};
  for (Width bit = 0; bit < program.width && !points.empty(); ++bit) {
    if (points.size() > most_lifted_points) return std::nullopt;
    Evaluator f(program.at(bit + 1));
    std::vector<Integer> lifted;
    for (const Integer& low : points) {
      budget.enforce("lifting the fixed points");
      for (const Integer& x : {low, Integer(low + power_of_two(bit))}) {
        if (f(x) == x) lifted.push_back(x);
      }
    }
    points = std::move(lifted);
  }
  FixedPoints result{points.size(), points};
  keep_least_examples(result.examples);
  return result;
}

template <class Word>
FixedPoints swept_fixed_points(const Program& program, const Budget& budget) {
  const std::string task = fmt::format("trying all 2^{} words", program.width);
  if (program.width > widest_swept) throw OutOfBudget(task + " is out of reach");
  const std::uint64_t size = std::uint64_t{1} << program.width;
  const double cost = bulk_cost(program) + 0.5;
  const std::uint64_t chunk_size = affordable(2e6, cost, 1, size);
  budget.require_time(1e-9 * cost * size / kernel::worker_count(size / chunk_size, budget), task);

  const kernel::Kernel compiled(program);
  FixedPoints result;
  std::mutex mutex;
  kernel::parallel_for(size / chunk_size, budget, task, [&](std::uint64_t chunk, unsigned) {
    std::vector<Word> values(std::min<std::uint64_t>(chunk_size, 4096));
    std::vector<Integer> examples;
    std::uint64_t count = 0;
    for (std::uint64_t x = chunk * chunk_size; x < (chunk + 1) * chunk_size;) {
      compiled.range(x, values);
      for (const Word value : values) {
        if (value == x++ && ++count <= most_listed_fixed_points) examples.emplace_back(value);
      }
    }
    const std::lock_guard lock(mutex);
    result.count += count;
    result.examples.insert(result.examples.end(), examples.begin(), examples.end());
    keep_least_examples(result.examples);
  });
  return result;
}

}  // namespace

Fact<FixedPoints> fixed_points(const Subject& subject, const Budget& budget) {
  const Program& program = subject.program();
  if (subject.is_t_function()) {
    if (auto points = lifted_fixed_points(program, budget)) {
      return {std::move(points), Evidence::computed, "lifting"};
    }
  }
  return {program.width <= 32 ? swept_fixed_points<std::uint32_t>(program, budget)
                              : swept_fixed_points<std::uint64_t>(program, budget),
          Evidence::computed, "sweep"};
}

}  // namespace tfun::analysis
