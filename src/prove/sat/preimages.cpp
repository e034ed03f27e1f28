#include "prove/sat/preimages.h"

#include <algorithm>
#include <stdexcept>

#include "core/evaluator.h"
#include "prove/sat/solver.h"

namespace tfun::prove {
namespace sat {
namespace {

Wires constant_words(std::span<const Integer> values, Width bits) {
  std::vector<Wires> words;
  for (const Integer& value : values) words.push_back(constant_word(value, bits));
  return joined(words);
}

void enumerate(const Program& program, std::span<const Integer> values, std::size_t most,
               const Budget& budget, Preimages& result) {
  Circuit circuit(budget);
  Solver solver(circuit);
  const Blasted words = blast(circuit, program);
  const Wires inputs = joined(words.inputs);
  solver.require(circuit.same(joined(words.outputs), constant_words(values, program.width)));
  Evaluator f(program);
  const auto is_wanted = [&](const Integer& output, const Integer& value) {
    return output == low_bits(value, program.width);
  };
  while (const std::optional<Model> model = solver.find()) {
    if (result.inputs.size() == most) return;
    const std::vector<Integer>& x = result.inputs.emplace_back(model->numbers(words.inputs));
    const std::vector<Integer> y = f.words(x);
    if (!std::equal(y.begin(), y.end(), values.begin(), is_wanted)) {
      throw std::logic_error("the SAT solver's preimage has another value");
    }
    solver.require(Circuit::bit_not(circuit.same(inputs, constant_words(x, program.width))));
  }
  result.complete = true;
}

}  // namespace
}  // namespace sat

Preimages preimages_by_sat(const Program& program, std::span<const Integer> values,
                           std::size_t most, const Budget& budget) {
  Preimages result;
  try {
    sat::enumerate(program, values, most, budget, result);
  } catch (const OutOfBudget& error) {
    result.reason = error.what();
  }
  std::sort(result.inputs.begin(), result.inputs.end());
  return result;
}

std::optional<Witness> fixed_point_by_sat(const Program& program, const Budget& budget) try {
  sat::Circuit circuit(budget);
  sat::Solver solver(circuit);
  const sat::Blasted words = sat::blast(circuit, program);
  solver.require(circuit.same(sat::joined(words.outputs), sat::joined(words.inputs)));
  const std::optional<sat::Model> model = solver.find_small();
  if (!model) return std::nullopt;
  return Witness{.kind = Witness::Kind::cycle,
                 .width = program.width,
                 .x = model->numbers(words.inputs),
                 .period = 1,
                 .parameters = model->parameters(program, words)};
} catch (const OutOfBudget&) {
  return std::nullopt;
}

}  // namespace tfun::prove
