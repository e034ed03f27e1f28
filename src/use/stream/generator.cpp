#include "use/stream/generator.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/builder.h"
#include "core/simplify.h"
#include "prove/words/balance.h"
#include "tfun/check.h"
#include "tfun/jump.h"
#include "use/limits_within.h"
#include "use/requirements.h"

namespace tfun::streams {
namespace {

/// For each proof behind a warning: a stream should start without a noticeable wait.
constexpr double seconds_a_proof = 0.4;

Program identity_on(const std::vector<std::string>& words, Width width) {
  Builder builder(width);
  std::vector<NodeId> outputs;
  outputs.reserve(words.size());
  for (const std::string& word : words) outputs.push_back(builder.input(word));
  return builder.finish(outputs);
}

Program cut_to(const Program& program, Width bits) {
  Builder builder = Builder::like(program);
  std::vector<NodeId> inputs;
  inputs.reserve(program.inputs.size());
  for (const std::string& name : program.inputs) inputs.push_back(builder.input(name));
  std::vector<NodeId> outputs = builder.call(program, inputs);
  for (NodeId& output : outputs) output = builder.truncate(output, bits);
  return simplify(builder.finish(outputs));
}

/// `given` as a function of the whole state. One that takes fewer words must name them.
Program output_program(const Function& given, const Function& state_function, Width bits) {
  Program program = given.at(bits).program();
  require_no_parameters(program, "the output function");
  const std::vector<std::string>& words = state_function.inputs();
  if (program.inputs.size() == words.size()) return program;
  for (Node& node : program.nodes) {
    if (node.op != Op::input) continue;
    const std::string& name = program.inputs[node.index];
    node.index = std::find(words.begin(), words.end(), name) - words.begin();
    if (node.index == words.size()) {
      throw InputError(
          fmt::format("the output function takes '{}', which is no word of the state", name));
    }
  }
  program.inputs = words;
  return program;
}

std::string period_remark(const Function& function, const seek::State& seed, const Budget& budget) {
  try {
    const Jumper jumper(function, {.limits = limits_within(budget)});
    return fmt::format("; the period from this seed is {}", jumper.period(seed).get_str());
  } catch (const OutOfBudget&) {
    return {};
  }
}

std::optional<std::string> cycle_warning(const Function& function, const seek::State& seed,
                                         const Budget& budget) {
  const Limits limits = limits_within(budget.slice(seconds_a_proof));
  const Finding cycle =
      check(function, {.only = Property::single_cycle, .limits = limits}).single_cycle;
  if (cycle.proved()) return std::nullopt;
  if (!cycle.refuted()) return "the state function is not proved to be a single cycle";
  return "the state function is not a single cycle" +
         period_remark(function, seed, budget.slice(seconds_a_proof / 4));
}

std::optional<std::string> balance_warning(const Generator& generator, const Budget& budget) {
  const Integer states = seek::word_values(generator.function);
  if (states != power_of_two(generator.state_bits)) {
    return fmt::format("the output is not balanced: the states are below {}, not below 2^{}",
                       states.get_str(), generator.state_bits);
  }
  if (!generator.output) return std::nullopt;
  const Finding balance =
      prove::balanced(*generator.output, budget.slice(seconds_a_proof), generator.value_bits);
  if (balance.proved()) return std::nullopt;
  return fmt::format("the output is {} balanced on its {} bits{}",
                     balance.refuted() ? "not" : "not proved to be", generator.value_bits,
                     balance.refuted() ? "; --output-bits keeps fewer" : "");
}

}  // namespace

Generator::Generator(const Function& state_function, const StreamOptions& options)
    : function(seek::state_function(state_function, options.width, "a stream")),
      state_bits(bit_length(seek::word_values(function) - 1)),
      value_bits(state_bits),
      values_a_step(function.output_count()) {
  if (!options.output && options.output_bits.value_or(state_bits) == state_bits) return;
  const Program whole = options.output ? output_program(*options.output, function, state_bits)
                                       : identity_on(function.inputs(), state_bits);
  value_bits =
      options.output_bits.value_or(whole.result_bits != 0 ? whole.result_bits : state_bits);
  if (value_bits == 0 || value_bits > state_bits) {
    throw InputError(
        fmt::format("the output can have 1 to {} bits, not {}", state_bits, value_bits));
  }
  values_a_step = whole.outputs.size();
  output = cut_to(whole, value_bits);
}

bool Generator::is_one_word() const {
  return !function.is_modular() && function.output_count() == 1 && values_a_step == 1 &&
         state_bits <= 64;
}

std::vector<std::string> warnings(const Generator& generator, const seek::State& seed,
                                  const Budget& budget) {
  std::vector<std::string> found;
  for (const std::optional<std::string>& warning :
       {cycle_warning(generator.function, seed, budget), balance_warning(generator, budget)}) {
    if (warning) found.push_back(*warning);
  }
  return found;
}

}  // namespace tfun::streams
