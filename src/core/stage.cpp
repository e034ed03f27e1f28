#include "core/stage.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/builder.h"
#include "core/simplify.h"
#include "tfun/error.h"

namespace tfun {

bool all_formulas(std::span<const Stage> stages) {
  return std::all_of(stages.begin(), stages.end(),
                     [](const Stage& stage) { return stage.kind == Stage::Kind::formula; });
}

std::vector<Stage> joined_formulas(std::span<const Stage> stages) {
  std::vector<Stage> result;
  for (std::size_t first = 0; first < stages.size();) {
    std::size_t count = 0;
    while (first + count < stages.size() && all_formulas(stages.subspan(first + count, 1))) ++count;
    result.push_back(count > 1 ? Stage{.program = unrolled(stages.subspan(first, count))}
                               : stages[first]);
    first += std::max<std::size_t>(count, 1);
  }
  return result;
}

Program unrolled(std::span<const Stage> stages) {
  std::size_t looped_operations = 0;
  for (const Stage& stage : stages) {
    if (stage.kind == Stage::Kind::search) {
      throw OutOfBudget("no formula is known for the inverse: one step is undone only by a search");
    }
    looped_operations += stage.rounds * (stage.program.nodes.size() + 2);
  }
  if (looped_operations > max_operations) {
    throw OutOfBudget(
        fmt::format("with its loops unrolled, the inverse would have about {} "
                    "operations, past the limit of {}",
                    looped_operations, max_operations));
  }
  Builder b = Builder::like(stages.front().program);
  NodeId x = b.input(stages.front().program.inputs.front());
  for (const Stage& stage : stages) {
    const auto apply = [&] { return b.call(stage.program, {&x, 1}).front(); };
    const NodeId y = x;
    if (stage.kind == Stage::Kind::formula) x = apply();
    for (Width round = 0; round < stage.rounds; ++round) x = b.bit_xor(x, b.bit_xor(apply(), y));
  }
  return simplify(b.finish(x));
}

}  // namespace tfun
