#include "prove/steps/solution.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/simplify.h"

namespace tfun::prove::steps {

Solution Solution::from(const Finding& finding, const std::string& subject) {
  if (finding.proved()) {
    return yes(fmt::format("{} that is a permutation (by {})", subject, finding.method));
  }
  if (finding.refuted() && finding.witness && finding.witness->kind == Witness::Kind::collision) {
    return {Verdict::no, fmt::format("{} with a collision (by {})", subject, finding.method),
            *finding.witness};
  }
  return {Verdict::unknown, fmt::format("{} that is not decided: {}", subject, finding.reason)};
}

std::vector<Width> used_parameter_bits(const Program& program) {
  const std::vector<Width> demand = demanded_bits(program);
  std::vector<Width> used(program.parameters.size());
  for (NodeId id = 0; id < demand.size(); ++id) {
    const Node& node = program.nodes[id];
    if (node.op != Op::parameter) continue;
    used[node.index] = std::min(demand[id], program.parameter_bits(node.index));
  }
  return used;
}

bool ignores_a_parameter_bit(const Program& program) {
  const std::vector<Width> used = used_parameter_bits(program);
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (used[i] < program.parameter_bits(i)) return true;
  }
  return false;
}

void StepBuilder::add_formula(NodeId result, std::vector<Stage>& stages) const {
  Program formula = simplify(finish(result));
  if (formula.nodes[formula.outputs.front()].op == Op::input) return;
  stages.push_back({.program = std::move(formula)});
}

}  // namespace tfun::prove::steps
