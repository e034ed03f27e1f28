// The questions that compare a function of any kind, of any number of words, at two inputs.
//
// The second input is written as a difference from the first (Circuit::vary). "The outputs do not
// differ" then runs backwards through an XOR-shift or an odd multiplier by unit propagation, where
// a solver that is given two copies has to find out that they agree gate by gate.
#include "prove/sat/miter.h"

#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <unordered_map>

#include "core/evaluator.h"
#include "prove/techniques.h"

namespace tfun::prove::sat {
namespace {

/// Operations spent on looking for a collision among random inputs: some tens of milliseconds.
constexpr std::size_t birthday_operations = std::size_t{1} << 22;
/// A miter that unit propagation settles is done in this time.
constexpr double first_attempt_seconds = 0.05;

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

/// A function that looks random is the solver's worst case, and repeats within 2^(width/2) inputs.
std::optional<Witness> birthday_collision(const Program& program, const Budget& budget) {
  const Width width = program.width;
  if (program.inputs.size() != 1 || program.outputs.size() != 1 || program.carrier() > 64) {
    return std::nullopt;
  }
  const std::size_t count =
      std::min(birthday_operations / (program.nodes.size() + 8), std::size_t{8} << (width / 2));
  std::mt19937_64 random;
  Assignment parameters;
  for (std::size_t i = 0; i < program.parameters.size(); ++i) {
    parameters[program.parameters[i].name] = random() & mask64(program.parameter_bits(i));
  }
  Evaluator f(program, parameters);
  std::vector<std::pair<std::uint64_t, std::uint64_t>> graph;
  while (graph.size() < count) {
    if (graph.size() % 256 == 0) budget.enforce("the search for a collision");
    const std::uint64_t x = random() & mask64(width);
    graph.emplace_back(f.word(x), x);
  }
  std::sort(graph.begin(), graph.end());
  const auto pair = std::adjacent_find(graph.begin(), graph.end(), [](auto a, auto b) {
    return a.first == b.first && a.second != b.second;
  });
  if (pair == graph.end()) return std::nullopt;
  return Witness{
      .width = width, .x = {pair[0].second}, .y = {pair[1].second}, .parameters = parameters};
}

Finding collision_by_any_means(const Program& program, const Budget& budget) {
  try {
    return decide_collision(program, budget.slice(first_attempt_seconds));
  } catch (const OutOfBudget&) {
    if (std::optional<Witness> witness = birthday_collision(program, budget)) {
      return sat_refutation(*std::move(witness), "two random inputs have one output");
    }
  }
  return decide_collision(program, budget);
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
  return sat::within_budget(sat::collision_by_any_means, program, budget);
}

}  // namespace tfun::prove
