#include "prove/steps/solver.h"
#include "prove/techniques.h"

namespace tfun::prove {

Finding permutation_by_steps(const Program& program, const Budget& budget) {
  Finding finding{.method = "steps"};
  try {
    steps::Solution solution = steps::solve(program, steps::Goal::verdict, steps::Effort::on_parts,
                                            budget, &finding.explanation);
    finding.verdict = solution.verdict;
    if (finding.refuted()) finding.witness = std::move(solution.collision);
    if (finding.verdict == Verdict::unknown) finding.reason = "it is " + solution.description;
  } catch (const OutOfBudget& error) {
    finding.reason = error.what();
  }
  return finding;
}

}  // namespace tfun::prove
