#include "prove/conditions/ladder.h"

#include <algorithm>

#include "core/evaluate.h"
#include "prove/descent/parts.h"

namespace tfun::prove::conditions {
namespace {

/// All widths are out of the circuits' reach; this is as far as they are taken.
constexpr Width widest_open_circuit = 64;

Ladder tightened(const Ladder& a, const Ladder& b) {
  Ladder result;
  for (Width width = 1; width <= std::max(a.rungs.size(), b.rungs.size()); ++width) {
    result.rungs.push_back(a.at(width).tightened(b.at(width)));
  }
  if (result.rungs.empty()) return result;
  const Bdd forever = a.at(all_widths).sure | b.at(all_widths).sure;
  if (forever != result.rungs.back().sure)
    result.rungs.push_back({forever, result.rungs.back().possible});
  result.settled = true;
  return result;
}

Ladder circuit_ladder_at(const Program& program, const Question& question, Width width) {
  const Space& space = question.space;
  const Program narrow = program.at(width);
  BddGates gates;
  BddDomain domain(gates, narrow.carrier());
  BddWord x = space.word(space.input(), width);
  x.resize(domain.bits());
  const BddWord output = evaluate(narrow, domain, {&x, 1}, space.parameter_words(domain.bits()))[0];
  Ladder ladder;
  for (Width level = 0; level < width; ++level) {
    const int own = space.variable(space.input(), level);
    Bdd sum = output[level].given(own, false);
    const Bdd flips = sum ^ output[level].given(own, true);
    Bdd holds = ~(~flips).for_some(space.variables(space.input(), level));
    if (question.property == Property::single_cycle) {
      for (Width below = level; below-- > 0;) {
        const int bit = space.variable(space.input(), below);
        sum = sum.given(bit, false) ^ sum.given(bit, true);
      }
      holds = holds & sum;
    }
    ladder.climb(Bounds::exactly(holds));
  }
  return ladder;
}

}  // namespace

Bounds Ladder::at(Width width) const {
  if (rungs.empty()) return Bounds::unknown();
  if (width != all_widths && width <= rungs.size()) return rungs[width - 1];
  return {settled ? rungs.back().sure : Bdd(), rungs.back().possible};
}

Width Ladder::exact_up_to() const {
  const auto inexact = [](const Bounds& bounds) { return !bounds.is_exact(); };
  return static_cast<Width>(std::find_if(rungs.begin(), rungs.end(), inexact) - rungs.begin());
}

bool Question::is_answered(const Ladder& ladder) const {
  if (ladder.at(width).is_exact()) return true;
  if (!stop_at_failure) return false;
  const auto doubtful = [](const Bounds& bounds) { return !bounds.sure.is_true(); };
  const auto first = std::find_if(ladder.rungs.begin(), ladder.rungs.end(), doubtful);
  return first != ladder.rungs.end() && !first->possible.is_true();
}

Ladder ladder_by_circuit(const Program& program, const Question& question) {
  const Width widest = question.width == all_widths ? widest_open_circuit : question.width;
  Ladder ladder;
  try {
    for (Width width = 0; width < widest && !question.is_answered(ladder);) {
      width = std::min(widest, width < 16 ? width + 2 : 2 * width);
      ladder = circuit_ladder_at(program, question, width);
    }
  } catch (const OutOfBudget&) {
    // The last width that fitted stands.
  }
  return ladder;
}

Ladder best_ladder(const Program& program, const Question& question) {
  constexpr std::size_t max_reduced_nodes = 4000;
  const auto is_lookup = [](const Node& node) { return node.op == Op::lookup; };
  Ladder ladder;
  try {
    if (std::none_of(program.nodes.begin(), program.nodes.end(), is_lookup)) {
      ladder = ladder_by_descent(program, question);
      for (const auto expansion : {descent::Expansion::linear, descent::Expansion::full}) {
        if (question.is_answered(ladder) || program.nodes.size() > max_reduced_nodes) break;
        ladder =
            tightened(ladder, ladder_by_descent(descent::reduce(program, expansion), question));
      }
    }
    if (!question.is_answered(ladder))
      ladder = tightened(ladder, ladder_by_circuit(program, question));
  } catch (const OutOfBudget&) {
    // What was known before stands.
  }
  return ladder;
}

}  // namespace tfun::prove::conditions
