#include "prove/steps/kept_bits.h"

#include <fmt/core.h>

#include "core/simplify.h"
#include "prove/steps/reads.h"

namespace tfun::prove::steps {

std::optional<KeptBits> KeptBits::find(const Program& step, const BitForms& forms) {
  KeptBits kept(step);
  kept.changed_in_ = mask(step.width);
  for (Width row = 0; row < step.width; ++row) {
    const Integer sources = forms.linear.row(row);
    const bool plain = !bit_at(forms.opaque, row) && !bit_at(forms.constant, row);
    if (plain && count_ones(sources) == 1 && (sources & kept.changed_in_) != 0) {
      kept.changed_in_ ^= sources;
      kept.copying_.add(static_cast<int>(row) - static_cast<int>(trailing_zeros(sources)),
                        power_of_two(row));
    } else {
      kept.changed_out_ |= power_of_two(row);
      kept.key_ |= sources | forms.hidden.row(row);
    }
  }
  if (kept.changed_in_ == 0 || kept.changed_in_ == mask(step.width)) return std::nullopt;
  kept.key_ &= ~kept.changed_in_;
  // Each level of nesting is narrower, and no name in a user's text has a space.
  kept.key_name_ = fmt::format("kept of {}", step.width);
  kept.build_inner();
  return kept;
}

void KeptBits::build_inner() {
  const Width width = step_->width;
  StepBuilder b(*step_);
  b.header().width = count_ones(changed_in_);
  NodeId x = Shifts::gathering(changed_in_).transposed().build(b, b.word(), width);
  if (key_ != 0) {
    const NodeId key = b.parameter(key_name_, count_ones(key_));
    x = b.bit_or(x, Shifts::gathering(key_).transposed().build(b, key, width));
  }
  inner_ = simplify(b.finish(Shifts::gathering(changed_out_).build(b, b.apply(*step_, x), width)));
}

Solution KeptBits::lifted(Solution solution, Goal goal) const {
  solution.description =
      fmt::format("a map that keeps {} bits, and on the other {} is {}",
                  step_->width - inner_.width, inner_.width, solution.description);
  if (solution.verdict == Verdict::no) {
    Witness& collision = solution.collision;
    const Integer kept = Shifts::gathering(key_).transposed()(collision.parameters[key_name_]);
    collision.parameters.erase(key_name_);
    for (Integer* word : {&collision.x.front(), &collision.y.front()}) {
      *word = Shifts::gathering(changed_in_).transposed()(*word) | kept;
    }
  }
  if (solution.verdict == Verdict::yes && goal == Goal::inverse) {
    solution.hides_a_loop = !all_formulas(solution.inverse);
    solution.inverse = lifted_inverse(solution.inverse);
  }
  // A kept bit that nothing reads makes two copies of each cycle. The bits are also moved about.
  if ((key_ | changed_in_) != mask(step_->width)) solution.odd = false;
  if (step_->width < 3) solution.odd.reset();
  return solution;
}

std::vector<Stage> KeptBits::lifted_inverse(std::span<const Stage> stages) const {
  Program undo;
  try {
    if (!stages.empty()) undo = unrolled(stages);
  } catch (const OutOfBudget&) {
    return {{Stage::Kind::search, *step_}};
  }
  const Width width = step_->width;
  const Shifts uncopying = copying_.transposed();
  StepBuilder b(*step_);
  NodeId changed = Shifts::gathering(changed_out_).build(b, b.word(), width);
  const NodeId key = Shifts::gathering(key_).after(uncopying).build(b, b.word(), width);
  std::vector<NodeId> renamed(undo.nodes.size());
  for (NodeId id = 0; id < renamed.size(); ++id) {
    const Node& node = undo.nodes[id];
    const bool is_key = node.op == Op::parameter && undo.parameters[node.index].name == key_name_;
    renamed[id] = is_key ? key : node.op == Op::input ? changed : b.copy(undo, id, renamed);
  }
  if (!stages.empty()) changed = renamed[undo.outputs.front()];
  const NodeId restored = Shifts::gathering(changed_in_).transposed().build(b, changed, width);
  std::vector<Stage> result;
  b.add_formula(b.bit_or(uncopying.build(b, b.word(), width), restored), result);
  return result;
}

}  // namespace tfun::prove::steps
