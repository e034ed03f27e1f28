#include "prove/conditions/conditions.h"

#include "core/builder.h"
#include "core/simplify.h"
#include "prove/conditions/ladder.h"
#include "prove/descent.h"

namespace tfun::prove {
namespace {

/// The diagrams say that the level does not flip at these values, but not at which input.
Levels with_stuck_input(const Program& program, Levels levels, const Budget& budget) {
  const Program fixed = simplify(bind_parameters(program, levels.parameters).at(levels.proved + 1));
  Levels found = descend(fixed, budget).bijective;
  if (!found.refuted) found = bijective_by_sat(fixed, levels.proved, budget);
  if (!found.refuted) return {.proved = levels.proved, .reason = found.reason};
  levels.x = found.x;
  return levels;
}

}  // namespace

Levels for_every_value(const Program& program, Property property, const Budget& budget) {
  using conditions::Bounds;
  // SAT comes next for a permutation, and needs its share of the time.
  const Budget share =
      property == Property::permutation ? budget.slice(budget.seconds_left() / 2) : budget;
  const conditions::Session session(&share);
  const conditions::Space space(program);
  const conditions::Ladder ladder =
      conditions::best_ladder(program, {space, property, program.width, true});
  if (ladder.at(program.width).sure.is_true()) {
    return {.proved = program.width == all_widths ? every_level : program.width};
  }
  Levels levels;
  while (ladder.at(levels.proved + 1).sure.is_true()) ++levels.proved;
  const conditions::Session unhurried;
  const Bounds next = ladder.at(levels.proved + 1);
  if (next.possible.is_true()) {
    levels.reason = "the descent does not decide it for every value of the parameters";
    return levels;
  }
  levels.refuted = true;
  levels.parameters = space.member(~next.possible);
  return property == Property::permutation ? with_stuck_input(program, levels, budget) : levels;
}

}  // namespace tfun::prove
