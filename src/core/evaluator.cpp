#include "core/evaluator.h"

#include <optional>

#include "core/domains.h"
#include "core/evaluate.h"

namespace tfun {

struct Evaluator::State {
  Program program;
  Width carrier = program.carrier();
  WordDomain word_domain{carrier};
  IntegerDomain integer_domain{carrier};
  // One of the two, by the carrier.
  std::optional<Interpreter<WordDomain>> narrow{};
  std::optional<Interpreter<IntegerDomain>> wide{};
  std::vector<std::uint64_t> narrow_parameters{};
  std::vector<Integer> wide_parameters{};
};

Evaluator::Evaluator(Program program, const Assignment& parameters)
    : state_(new State{.program = std::move(program)}) {
  State& s = *state_;
  if (s.program.width == all_widths) throw std::logic_error("evaluation needs a finite width");
  for (const Parameter& parameter : s.program.parameters) {
    const auto found = parameters.find(parameter.name);
    s.wide_parameters.push_back(low_bits(found == parameters.end() ? 0 : found->second, s.carrier));
    s.narrow_parameters.push_back(low64(s.wide_parameters.back()));
  }
  if (s.carrier <= 64) {
    s.narrow.emplace(s.program, s.word_domain);
  } else {
    s.wide.emplace(s.program, s.integer_domain, Interpreter<IntegerDomain>::Keep::outputs);
  }
}

Evaluator::Evaluator(Evaluator&&) noexcept = default;
Evaluator& Evaluator::operator=(Evaluator&&) noexcept = default;
Evaluator::~Evaluator() = default;

Integer Evaluator::operator()(const Integer& x) {
  return state_->narrow ? Integer(word(low64(x))) : words({&x, 1}).front();
}

std::uint64_t Evaluator::word(std::uint64_t x) {
  State& s = *state_;
  if (!s.narrow) return low64((*this)(x));
  x &= mask64(s.program.width);
  s.narrow->run({&x, 1}, s.narrow_parameters);
  return s.narrow->output();
}

std::vector<Integer> Evaluator::words(std::span<const Integer> inputs) {
  State& s = *state_;
  std::vector<Integer> outputs(s.program.outputs.size());
  if (s.narrow) {
    std::vector<std::uint64_t> reduced;
    for (const Integer& x : inputs) reduced.push_back(low64(x) & mask64(s.program.width));
    s.narrow->run(reduced, s.narrow_parameters);
    for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = s.narrow->output(i);
  } else if (s.wide) {
    std::vector<Integer> reduced;
    for (const Integer& x : inputs) reduced.push_back(low_bits(x, s.program.width));
    s.wide->run(reduced, s.wide_parameters);
    for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = s.wide->output(i);
  }
  return outputs;
}

}  // namespace tfun
