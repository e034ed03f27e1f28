#include "prove/steps/preimages.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <stdexcept>

#include "core/modular.h"
#include "prove/sat/preimages.h"
#include "tfun/invert.h"
#include "use/invert/modular.h"
#include "use/invert/packing.h"

namespace tfun {
namespace inversion {
namespace {

using Finder = std::function<prove::Preimages(std::span<const Integer> y)>;

Finder finder_for(const Function& function, std::size_t most, const Budget& budget) {
  if (function.is_modular()) {
    return [&, most](auto y) { return modular_preimages(function, y.front(), most, budget); };
  }
  const Program& program = function.program();
  const std::size_t count = program.inputs.size();
  if (count != program.outputs.size()) {
    return [&, most](auto y) { return prove::preimages_by_sat(program, y, most, budget); };
  }
  return [&, most, count, steps = prove::steps::PreimageFinder(packed(program), budget)](auto y) {
    const prove::steps::Sources found = steps.find(joined_words(y, program.width), most, budget);
    prove::Preimages result{.complete = found.complete, .reason = found.reason};
    for (const Integer& x : found.words) {
      result.inputs.push_back(split_words(x, count, program.width));
    }
    return result;
  };
}

}  // namespace
}  // namespace inversion

std::vector<Preimages> invert_each(const Function& function, std::span<const Integer> outputs,
                                   const InvertOptions& options) {
  const Function sized = function.at_finite(options.width);
  const std::size_t arity = sized.output_count();
  if (outputs.size() % arity != 0) {
    throw InputError(fmt::format("the function gives {} words at a time, and {} were given", arity,
                                 outputs.size()));
  }
  if (options.limit == 0) throw InputError("the limit on preimages must be at least 1");
  inversion::require_closed(sized);
  const Budget budget(options.limits);
  const Integer size =
      sized.is_modular() ? modular::modulus_of(sized.written()) : power_of_two(sized.width());
  // Each word of each preimage is held twice, with its share of the lists.
  const double bytes = (128 + bit_length(size) / 4.0) * static_cast<double>(sized.inputs().size());
  const double room = std::max(1.0, static_cast<double>(budget.memory()) / bytes);
  const auto most = static_cast<std::size_t>(std::min(room, static_cast<double>(options.limit)));
  const inversion::Finder find = inversion::finder_for(sized, most, budget);
  std::vector<Preimages> answers;
  for (std::size_t i = 0; i < outputs.size(); i += arity) {
    budget.enforce("the inversion");
    std::vector<Integer> y(outputs.begin() + i, outputs.begin() + i + arity);
    for (Integer& word : y) word = modular::reduced(word, size);
    prove::Preimages found = find(y);
    if (found.inputs.empty() && !found.complete) {
      throw OutOfBudget(fmt::format("no preimage was found: {}", found.reason));
    }
    std::sort(found.inputs.begin(), found.inputs.end());
    Preimages& answer = answers.emplace_back(Preimages{.complete = found.complete});
    for (const std::vector<Integer>& x : found.inputs) {
      if (sized(x) != y) throw std::logic_error("a preimage has another value");
      answer.values.insert(answer.values.end(), x.begin(), x.end());
    }
  }
  return answers;
}

Preimages invert(const Function& function, const Integer& y, const InvertOptions& options) {
  Preimages answer = invert_each(function, {&y, 1}, options).front();
  if (answer.values.empty()) throw NoAnswer(fmt::format("{} has no preimage", to_hex(y)));
  return answer;
}

}  // namespace tfun
