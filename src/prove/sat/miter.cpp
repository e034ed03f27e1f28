// The questions that compare a function of any kind, of any number of words, at two inputs.
//
// The second input is written as a difference from the first (Circuit::vary). "The outputs do not
// differ" then runs backwards through an XOR-shift or an odd multiplier by unit propagation, where
// a solver that is given two copies has to find out that they agree gate by gate.
#include "prove/sat/miter.h"

#include <fmt/core.h>

#include <unordered_map>

#include "prove/techniques.h"

namespace tfun::prove::sat {
namespace {

Finding sat_refutation(Witness witness, std::string why) {
  return {.verdict = Verdict::no,
          .method = "sat",
          .witness = std::move(witness),
          .explanation = {std::move(why)}};
}

Finding decide_dependence(const Program& program, const Budget& budget) {
  Circuit circuit(budget);
  Solver solver(circuit);
  const Blasted words = blast(circuit, program);
  // For each level, whether its outputs change when all higher input bits are cleared.
  Wires questions;
  for (Width level = 0; level + 1 < program.width; ++level) {
    const auto cleared = [](Wire variable) { return Change{never, variable}; };
    Wire changes = never;
    for (const Change& change : circuit.vary(slice(words.outputs, level), level + 2, cleared)) {
      changes = circuit.bit_or(changes, change.delta);
    }
    questions.push_back(changes);
    if (circuit.samples(changes) != 0) break;
  }
  // The last may be answered by the samples, which spares the solver the others.
  const bool sampled = !questions.empty() && circuit.samples(questions.back()) != 0;
  for (auto level = static_cast<Width>(sampled ? questions.size() - 1 : 0);
       level < questions.size(); ++level) {
    const std::optional<Model> model = solver.find_small(questions[level]);
    if (!model) continue;
    Witness witness{.kind = Witness::Kind::dependence,
                    .width = program.width,
                    .y = model->numbers(words.inputs),
                    .bits = level + 1,
                    .parameters = model->parameters(program, words)};
    for (const Integer& word : witness.y) witness.x.push_back(low_bits(word, witness.bits));
    return sat_refutation(std::move(witness),
                          fmt::format("bit {} of the output depends on a higher bit", level));
  }
  return {.verdict = Verdict::yes,
          .method = "sat",
          .explanation = {"no bit of the output changes when the bits above it are cleared"}};
}

Finding decide_collision(const Program& program, const Budget& budget) {
  Circuit circuit(budget);
  const Blasted words = blast(circuit, program);
  std::optional<Collision> collision =
      find_collision(circuit, joined(words.inputs), joined(words.outputs));
  if (!collision) {
    return {.verdict = Verdict::yes,
            .method = "sat",
            .explanation = {"the SAT solver shows that no two inputs have one output"}};
  }
  Model& model = collision->model;
  Witness witness{.width = program.width,
                  .x = model.numbers(words.inputs),
                  .parameters = model.parameters(program, words)};
  for (const Wire wire : collision->flipped) model.set(gate_of(wire), !model.holds(wire));
  witness.y = model.numbers(words.inputs);
  if (witness.y < witness.x) std::swap(witness.x, witness.y);
  return sat_refutation(std::move(witness), "the SAT solver finds two inputs with one output");
}

Finding within_budget(Finding (*decide)(const Program&, const Budget&), const Program& program,
                      const Budget& budget) {
  try {
    return decide(program, budget);
  } catch (const OutOfBudget& error) {
    return {.method = "sat", .reason = error.what()};
  }
}

}  // namespace

std::optional<Collision> find_collision(Circuit& circuit, const Wires& moving,
                                        const Wires& outputs) {
  const Wires step = circuit.variables(moving.size(), 0);
  std::unordered_map<Wire, Wire> step_of;
  for (std::size_t k = 0; k < moving.size(); ++k) step_of[moving[k]] = step[k];
  const auto stepped = [&](Wire variable) {
    const auto found = step_of.find(variable);
    return Change{variable, found == step_of.end() ? never : found->second};
  };
  Solver solver(circuit);
  for (const Change& change : circuit.vary(outputs, 1, stepped)) {
    solver.require(Circuit::bit_not(change.delta));
  }
  solver.require(circuit.any(step));
  std::optional<Model> model = solver.find_small();
  if (!model) return std::nullopt;
  Wires flipped = moving;
  std::erase_if(flipped, [&](Wire variable) { return !model->holds(step_of[variable]); });
  return Collision{*std::move(model), std::move(flipped)};
}

}  // namespace tfun::prove::sat

namespace tfun::prove {

Finding t_function_by_sat(const Program& program, const Budget& budget) {
  return sat::within_budget(sat::decide_dependence, program, budget);
}

Finding permutation_by_sat(const Program& program, const Budget& budget) {
  return sat::within_budget(sat::decide_collision, program, budget);
}

}  // namespace tfun::prove
