#include "prove/steps/undo.h"

#include "prove/collision.h"
#include "prove/steps/preimages.h"

namespace tfun::prove::steps {
namespace {

/// The rounds are a bound. Most inputs need about half of them.
Integer iterate_to(Evaluator& f, const Integer& y, Width rounds, const Budget& budget) {
  Integer x = y;
  for (Width round = 1; round <= rounds; ++round) {
    const Integer error = f(x) ^ y;
    if (error == 0) break;
    x ^= error;
    if (round % 64 == 0) budget.enforce("the inversion");
  }
  return x;
}

}  // namespace

Undoer::Undoer(std::span<const Stage> stages) : stages_(stages) {
  for (const Stage& stage : stages) evaluators_.emplace_back(stage.program);
}

std::optional<Integer> Undoer::operator()(Integer y, const Budget& budget) {
  // Newton's iteration pays for its divisions only on wide words.
  constexpr Width most_plain_rounds = 64;
  for (std::size_t i = 0; i < stages_.size(); ++i) {
    const Stage& stage = stages_[i];
    if (stage.kind == Stage::Kind::formula) {
      y = evaluators_[i](y);
    } else if (stage.kind == Stage::Kind::search) {
      const Sources found = search_sources(stage.program, y, 1, budget);
      if (found.words.empty() && !found.complete) throw OutOfBudget(found.reason);
      if (found.words.empty()) return std::nullopt;
      y = found.words.front();
    } else if (stage.rounds > most_plain_rounds && stage.program.is_t_by_syntax()) {
      y = lift_preimage(stage.program, y, budget);
    } else {
      y = iterate_to(evaluators_[i], y, stage.rounds, budget);
    }
  }
  return y;
}

}  // namespace tfun::prove::steps
