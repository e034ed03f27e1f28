#include "prove/steps/solution.h"

#include <fmt/core.h>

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

void StepBuilder::add_formula(NodeId result, std::vector<Stage>& stages) const {
  Program formula = simplify(finish(result));
  if (formula.nodes[formula.outputs.front()].op == Op::input) return;
  stages.push_back({.program = std::move(formula)});
}

}  // namespace tfun::prove::steps
