#include "prove/steps/solver.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "core/simplify.h"
#include "prove/steps/chain.h"
#include "prove/steps/fields.h"
#include "prove/steps/kept_bits.h"
#include "prove/steps/reads.h"
#include "prove/steps/rules.h"
#include "prove/steps/undo.h"

namespace tfun::prove::steps {
namespace {

/// Up to here, following each bit costs less than the descent, and gives shorter inverses.
constexpr Width widest_cheap_forms = 256;
/// Each level of kept bits narrows the word, but perhaps by one bit only.
constexpr int deepest_nesting = 6;
/// A step that reads so few bits of its parameters is tried with each value.
constexpr Width most_enumerated_key_bits = 8;
constexpr std::size_t most_explained_steps = 16;
constexpr std::size_t most_remembered_steps = 64;

struct Task {
  Goal goal;
  Effort effort;
  const Budget& budget;
  /// False for a step of Chain::of_parts, which would only be cut into its packing again.
  bool may_cut = true;
  int depth = 0;
};

Solution solve_step(const Program& step, const Task& task);

/// Parameters that `values` leaves out are 0.
Program with_values(const Program& step, Assignment values) {
  for (const Parameter& parameter : step.parameters) values.try_emplace(parameter.name, 0);
  return simplify(bind_parameters(step, values));
}

bool same_program(const Program& a, const Program& b) {
  return a.nodes == b.nodes && a.constants == b.constants && a.outputs == b.outputs;
}

class ChainSolver {
 public:
  ChainSolver(const Chain& chain, const Task& task)
      : chain_(chain), task_(task), found_(chain.size()), loss_(chain.size()) {}

  Solution run() {
    pass(Effort::quick);
    const bool is_cut = task_.effort == Effort::on_parts && chain_.size() > 1;
    if (task_.effort != Effort::quick) pass(is_cut ? Effort::thorough : task_.effort);
    return loss_ < chain_.size() ? refutation() : conjunction();
  }

  /// After run().
  [[nodiscard]] std::vector<std::string> explanation() const {
    std::vector<std::string> lines;
    const std::size_t shown = std::min(loss_, most_explained_steps);
    for (std::size_t i = 0; i < shown; ++i) lines.push_back(describe(i));
    if (shown < loss_) lines.push_back(fmt::format("… and {} more steps", loss_ - shown));
    if (loss_ < chain_.size()) lines.push_back(describe(loss_) + ", which loses information");
    return lines;
  }

 private:
  [[nodiscard]] std::string describe(std::size_t i) const {
    if (chain_.size() == 1) return "it is " + found_[i].description;
    return fmt::format("step {} of {} is {}", i + 1, chain_.size(), found_[i].description);
  }
  [[nodiscard]] std::string summary(std::size_t i) const {
    return chain_.size() == 1 ? found_[i].description : "a chain in which " + describe(i);
  }

  /// Works on the steps that are still open, up to the first that loses information.
  void pass(Effort effort) {
    Task task = task_;
    task.effort = effort;
    for (std::size_t i = 0; i < loss_; ++i) {
      if (found_[i].verdict != Verdict::unknown) continue;
      task.budget.enforce("the proof by steps");
      found_[i] = effort == Effort::quick ? solve_quickly(i, task) : solve_once(i, task);
      if (found_[i].verdict == Verdict::no) loss_ = i;
    }
  }

  /// What holds for any values of the stand-ins holds for the true ones. A collision may not.
  [[nodiscard]] Solution solve_quickly(std::size_t i, const Task& task) const {
    if (task.goal != Goal::verdict) return solve_step(chain_.step(i), task);
    const Program general = chain_.generalised_step(i);
    Solution solution = solve_step(general, task);
    const bool exact = general.parameters.size() == chain_.program().parameters.size();
    return exact || solution.verdict == Verdict::yes ? solution : solve_step(chain_.step(i), task);
  }

  /// A hard step is often the same in every round.
  Solution solve_once(std::size_t i, const Task& task) {
    Program step = chain_.step(i);
    for (const auto& [earlier, index] : remembered_) {
      if (same_program(earlier, step)) return found_[index];
    }
    Solution solution = solve_step(step, task);
    if (remembered_.size() < most_remembered_steps) remembered_.emplace_back(std::move(step), i);
    return solution;
  }

  Solution conjunction() {
    Solution whole = Solution::yes(
        chain_.size() == 1 ? found_.front().description
                           : fmt::format("a chain of {} invertible steps", chain_.size()));
    whole.odd = false;
    for (std::size_t i = chain_.size(); i-- > 0;) {
      Solution& step = found_[i];
      if (step.verdict == Verdict::unknown) whole = {Verdict::unknown, summary(i)};
      std::move(step.inverse.begin(), step.inverse.end(), std::back_inserter(whole.inverse));
      whole.odd = whole.odd && step.odd ? std::optional(*whole.odd != *step.odd) : std::nullopt;
    }
    return whole;
  }

  /// Pulls the collision back through the earlier steps.
  [[nodiscard]] Solution refutation() const {
    Solution whole{Verdict::no, summary(loss_), found_[loss_].collision};
    Witness& collision = whole.collision;
    const Task undoing{Goal::inverse, Effort::quick, task_.budget, task_.may_cut, task_.depth};
    for (std::size_t i = loss_; i-- > 0;) {
      task_.budget.enforce("the search for a witness");
      Program step = chain_.step(i);
      if (!step.parameters.empty()) step = with_values(step, collision.parameters);
      Solution earlier = solve_step(step, undoing);
      if (earlier.verdict != Verdict::yes) {
        if (task_.effort == Effort::quick) return {Verdict::unknown, summary(i)};
        earlier.inverse = {{Stage::Kind::search, step}};
      }
      Undoer undo(earlier.inverse);
      for (Integer* word : {&collision.x.front(), &collision.y.front()}) {
        std::optional<Integer> source = undo(*word, task_.budget);
        if (!source) return {Verdict::unknown, summary(i)};
        *word = *std::move(source);
      }
    }
    return whole;
  }

  const Chain& chain_;
  const Task& task_;
  std::vector<Solution> found_;
  /// The first step that is known to lose information; the chain's size if there is none.
  std::size_t loss_;
  std::vector<std::pair<Program, std::size_t>> remembered_;
};

std::optional<Solution> by_parts(const Program& step, Task task, std::size_t fewest_steps) {
  const std::optional<Chain> chain = Chain::of_parts(step, task.budget);
  if (!chain || chain->size() < fewest_steps) return std::nullopt;
  task.may_cut = false;
  if (task.effort == Effort::on_parts) task.effort = Effort::thorough;
  Solution solution = ChainSolver(*chain, task).run();
  solution.inverse = joined_formulas(solution.inverse);
  for (Stage& stage : solution.inverse) {
    if (stage.kind == Stage::Kind::formula) stage.program = without_packing(stage.program);
  }
  return solution;
}

std::optional<Solution> by_kept_bits(const Program& step, const BitForms& forms, Task task) {
  if (++task.depth > deepest_nesting) return std::nullopt;
  const std::optional<KeptBits> kept = KeptBits::find(step, forms);
  if (!kept) return std::nullopt;
  // Cut in parts even if that makes one step, since only this sees that a value is the key's alone.
  std::optional<Solution> inner = by_parts(kept->inner(), task, 1);
  if (!inner) return std::nullopt;
  return kept->lifted(*std::move(inner), task.goal);
}

/// The parameters, with their `used` bits cut from `bits`.
Assignment assignment_from(const Program& step, std::span<const Integer> used, Integer bits) {
  Assignment values;
  for (std::size_t i = 0; i < used.size(); ++i) {
    values[step.parameters[i].name] = Shifts::gathering(used[i]).transposed()(bits);
    bits >>= count_ones(used[i]);
  }
  return values;
}

/// Picks among the inverses for each value of the parameters' used bits.
std::vector<Stage> inverse_by_cases(const Program& step, std::span<const Integer> used,
                                    std::span<const Solution> cases) {
  StepBuilder b(step);
  std::vector<NodeId> layer;
  try {
    for (const Solution& one : cases) {
      layer.push_back(one.inverse.empty() ? b.word() : b.apply(unrolled(one.inverse), b.word()));
    }
  } catch (const OutOfBudget&) {
    return {{Stage::Kind::search, step}};
  }
  for (std::size_t i = 0; i < used.size(); ++i) {
    for (Integer rest = used[i]; rest != 0; rest &= rest - 1) {
      const Width k = trailing_zeros(rest);
      const NodeId flag = b.shr(b.parameter(step.parameters[i].name), k, k + 1);
      for (std::size_t j = 0; j < layer.size() / 2; ++j) {
        layer[j] = b.select(flag, layer[2 * j + 1], layer[2 * j]);
      }
      layer.resize(layer.size() / 2);
    }
  }
  std::vector<Stage> stages;
  b.add_formula(layer.front(), stages);
  return stages;
}

/// Tries values of the parameters: all if they are few, and else those that most often fail.
std::optional<Solution> by_cases(const Program& step, Task task) {
  const std::vector<Integer> used = read_parameter_bits(step);
  std::uint64_t total = 0;
  for (const Integer& bits : used) total += count_ones(bits);
  const bool exhaustive = total <= most_enumerated_key_bits;
  if (total == 0 || ++task.depth > deepest_nesting) return std::nullopt;
  std::vector<Integer> trials{0, -1, 1, 2};
  if (exhaustive) {
    trials.resize(std::size_t{1} << total);
    std::iota(trials.begin(), trials.end(), 0);
  } else if (task.goal == Goal::sign) {
    return std::nullopt;
  }
  task.effort = Effort::quick;
  Solution whole = Solution::yes(fmt::format("invertible for each of {} keys", trials.size()));
  whole.odd = false;
  std::vector<Solution> cases;
  for (const Integer& trial : trials) {
    const Assignment values = assignment_from(step, used, trial);
    const Program bound = with_values(step, values);
    Solution& one = cases.emplace_back(ChainSolver(Chain::of_words(bound), task).run());
    if (one.verdict == Verdict::no) {
      one.collision.parameters = values;
      return one;
    }
    if (exhaustive && one.verdict == Verdict::unknown) return std::nullopt;
    whole.odd = whole.odd && one.odd ? std::optional(*whole.odd != *one.odd) : std::nullopt;
  }
  if (!exhaustive) return std::nullopt;
  if (task.goal == Goal::inverse) whole.inverse = inverse_by_cases(step, used, cases);
  return whole;
}

/// Runs rules until one settles the step, and keeps the best of the answers that fall short.
class RuleRunner {
 public:
  explicit RuleRunner(Goal goal) : goal_(goal) {}

  void attempt(const std::function<std::optional<Solution>()>& rule) {
    if (settled_) return;
    std::optional<Solution> answer = rule();
    if (!answer) return;
    settled_ =
        answer->verdict == Verdict::no || (answer->verdict == Verdict::yes && meets(*answer));
    if (settled_ || !proved()) best_ = *std::move(answer);
  }
  [[nodiscard]] bool proved() const { return best_.verdict == Verdict::yes; }
  /// A loop is good enough for an inverse from here on.
  void accept_loops() { settled_ = settled_ || (proved() && goal_ == Goal::inverse); }
  Solution take() { return std::move(best_); }

 private:
  [[nodiscard]] bool meets(const Solution& answer) const {
    if (goal_ == Goal::sign) return answer.odd.has_value();
    return all_formulas(answer.inverse) && !answer.hides_a_loop;
  }

  Goal goal_;
  bool settled_ = false;
  Solution best_{.description = "of no kind that is known"};
};

/// The rules that decide a step as a whole, with no search. Leaves the step's forms in `forms`.
void try_whole(RuleRunner& rules, const Program& step, const Task& task,
               std::optional<BitForms>& forms) {
  const Goal goal = task.goal;
  const auto try_one_way = [&] {
    if (goal != Goal::sign) rules.attempt([&] { return by_probes(step, task.budget); });
    rules.attempt([&] { return as_t_step(step, goal, false, task.budget); });
    rules.attempt([&] { return as_mirrored_t_step(step, goal, false, task.budget); });
  };
  rules.attempt([&] { return as_shuffle(step, goal); });
  rules.attempt([&] { return as_xor_of_shifts(step, goal); });
  rules.attempt([&] { return as_multiply_add(step, goal, task.budget); });
  const bool is_wide = step.width > widest_cheap_forms;
  if (is_wide) try_one_way();
  rules.accept_loops();
  rules.attempt([&] {
    forms = output_forms(step, task.budget);
    return forms ? as_affine(step, *forms, goal) : std::nullopt;
  });
  if (forms) rules.attempt([&] { return as_triangular(step, *forms, goal); });
  if (!is_wide && (!rules.proved() || goal == Goal::sign)) try_one_way();
}

Solution taken_on_trust(const Program& step, Stage::Kind kind) {
  Solution solution = Solution::yes("known to be a permutation");
  solution.inverse = {{kind, step, kind == Stage::Kind::iteration ? step.width : 0}};
  return solution;
}

Solution solve_step(const Program& step, const Task& task) {
  if (task.goal == Goal::sign && ignores_a_parameter_bit(step)) {
    return {.verdict = Verdict::yes, .odd = false};
  }
  RuleRunner rules(task.goal);
  std::optional<BitForms> forms;
  const auto try_cutting = [&](Effort effort) {
    Task inner = task;
    inner.effort = effort;
    if (task.may_cut) rules.attempt([&] { return by_parts(step, inner, 2); });
    if (forms) rules.attempt([&] { return by_kept_bits(step, *forms, inner); });
    rules.accept_loops();
  };
  try_whole(rules, step, task, forms);
  try_cutting(Effort::quick);
  rules.attempt([&] { return by_table(step, task.goal); });
  rules.attempt([&] { return by_cases(step, task); });
  if (task.goal == Goal::sign || rules.proved()) return rules.take();
  if (task.effort == Effort::quick) return rules.take();

  if (task.effort == Effort::trusting && step.is_t_by_syntax()) {
    return taken_on_trust(step, Stage::Kind::iteration);
  }
  if (task.effort == Effort::thorough) {
    rules.attempt([&] { return as_t_step(step, task.goal, true, task.budget); });
    rules.attempt([&] { return as_mirrored_t_step(step, task.goal, true, task.budget); });
  }
  try_cutting(task.effort);
  if (task.effort == Effort::thorough) rules.attempt([&] { return by_search(step, task.budget); });
  if (task.effort == Effort::trusting) {
    rules.attempt([&] { return taken_on_trust(step, Stage::Kind::search); });
  }
  return rules.take();
}

}  // namespace

Solution solve(const Program& program, Goal goal, Effort effort, const Budget& budget,
               std::vector<std::string>* explanation) {
  const Chain chain = Chain::of_words(program);
  const Task task{goal, effort, budget};
  ChainSolver solver(chain, task);
  Solution solution = solver.run();
  if (explanation != nullptr) *explanation = solver.explanation();
  if (solution.verdict == Verdict::no) {
    Witness& collision = solution.collision;
    collision.width = program.width;
    if (collision.y < collision.x) std::swap(collision.x, collision.y);
    for (const Parameter& parameter : program.parameters) {
      collision.parameters.try_emplace(parameter.name, 0);
    }
  }
  return solution;
}

}  // namespace tfun::prove::steps
