// The proof that a function is a permutation, step by step, yields each step's inverse. Where the
// steps prove nothing, check() is asked, and the steps are then undone on trust.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "kernel/kernel.h"
#include "kernel/parallel.h"
#include "lang/emit/emit.h"
#include "prove/steps/solver.h"
#include "prove/steps/undo.h"
#include "tfun/check.h"
#include "tfun/invert.h"
#include "use/invert/packing.h"
#include "use/limits_within.h"

namespace tfun {
namespace inversion {
namespace {

std::string listed_words(std::span<const Integer> words) {
  std::string text;
  for (const Integer& word : words) text += (text.empty() ? "" : ", ") + to_hex(word);
  return words.size() == 1 ? text : "(" + text + ")";
}

[[noreturn]] void refuse_for_collision(const std::optional<Witness>& witness) {
  std::string why = "it is no permutation";
  if (witness && witness->kind == Witness::Kind::collision) {
    why = fmt::format("{} and {} have the same output", listed_words(witness->x),
                      listed_words(witness->y));
    for (const auto& [parameter, value] : witness->parameters) {
      why += fmt::format(", with {} = {}", parameter, to_hex(value));
    }
  }
  throw NoAnswer("the function has no inverse: " + why);
}

void require_permutation(const Function& function, const Budget& budget) {
  constexpr std::string_view task = "the proof that there is an inverse";
  budget.enforce(task);
  const CheckOptions options{.only = Property::permutation, .limits = limits_within(budget)};
  const Finding finding = check(function, options).permutation;
  if (finding.refuted()) refuse_for_collision(finding.witness);
  if (!finding.proved()) throw OutOfBudget(fmt::format("{} failed: {}", task, finding.reason));
}

/// At least one, for the words packed into one.
std::vector<Stage> inverse_stages(const Function& function, const Budget& budget) {
  namespace steps = prove::steps;
  const std::size_t count = function.inputs().size();
  if (count != function.output_count()) {
    throw InputError(fmt::format("an inverse needs as many words out as in, and this maps {} to {}",
                                 count, function.output_count()));
  }
  const Program program = packed(function.program());
  steps::Solution solution =
      steps::solve(program, steps::Goal::inverse, steps::Effort::quick, budget);
  if (solution.verdict == Verdict::no) {
    Witness& collision = solution.collision;
    collision.x = split_words(collision.x.front(), count, function.width());
    collision.y = split_words(collision.y.front(), count, function.width());
    refuse_for_collision(collision);
  }
  if (solution.verdict == Verdict::unknown) {
    require_permutation(function, budget);
    solution = steps::solve(program, steps::Goal::inverse, steps::Effort::trusting, budget);
  }
  if (!solution.inverse.empty()) return joined_formulas(solution.inverse);
  const steps::StepBuilder identity(program);
  return {{.program = identity.finish(identity.word())}};
}

}  // namespace
}  // namespace inversion

struct Inverse::State {
  Function function;
  std::vector<Stage> stages;

  mutable std::mutex mutex{};
  /// Each is made when it is first needed, under the mutex.
  mutable std::optional<prove::steps::Undoer> undoer{};
  mutable std::optional<Function> formula{};
  mutable std::optional<kernel::Kernel> compiled{};

  [[nodiscard]] bool needs_search() const {
    return std::any_of(stages.begin(), stages.end(),
                       [](const Stage& stage) { return stage.kind == Stage::Kind::search; });
  }

  [[nodiscard]] Integer undo(const Integer& y, const Budget& budget) const {
    const std::lock_guard lock(mutex);
    if (!undoer) undoer.emplace(stages);
    return (*undoer)(y, budget).value();
  }

  [[nodiscard]] Function as_function() const {
    const std::lock_guard lock(mutex);
    if (!formula) {
      formula.emplace(inversion::unpacked(unrolled(stages), function.program()),
                      "the inverse of " + function.read_as());
    }
    return *formula;
  }

  /// Function::evaluate compiles on each call, which for a short array is most of the time.
  template <class Word>
  void evaluate_formula(std::span<const Word> in, std::span<Word> out, const Limits& limits) const {
    const Function inverse = as_function();
    const Program& program = inverse.one_word("inversion over an array");
    const bool fits = in.size() == out.size() && program.width <= 8 * sizeof(Word);
    if (!fits || in.size() >> kernel::chunk_bits(program) != 0) {
      return inverse.evaluate(in, out, limits);
    }
    std::unique_lock lock(mutex);
    if (!compiled) compiled.emplace(program);
    lock.unlock();
    compiled->map(in, out);
  }

  template <class Word>
  void evaluate(std::span<const Word> in, std::span<Word> out, const Limits& limits) const {
    if (!needs_search()) return evaluate_formula(in, out, limits);
    // The function itself refuses the same arrays.
    std::vector<Word> unused(out.size());
    function.evaluate(in, std::span(unused), limits);
    const Budget budget(limits, Budget::Work::long_by_name);
    for (std::size_t i = 0; i < in.size(); ++i) {
      out[i] = static_cast<Word>(low64(undo(low_bits(in[i], function.width()), budget)));
    }
  }
};

Inverse::Inverse(const Function& function, const InverseOptions& options) {
  const Function sized = function.at_finite(options.width);
  state_.reset(new State{sized, inversion::inverse_stages(sized, Budget(options.limits))});
}

Width Inverse::width() const { return state_->function.width(); }

Integer Inverse::operator()(const Integer& y, const Limits& limits) const {
  return (*this)(std::span(&y, 1), limits).front();
}

std::vector<Integer> Inverse::operator()(std::span<const Integer> words,
                                         const Limits& limits) const {
  const std::size_t count = state_->function.output_count();
  if (words.size() != count) {
    throw InputError(fmt::format("the inverse takes {} words, not {}", count, words.size()));
  }
  inversion::require_closed(state_->function);
  const Integer x = state_->undo(inversion::joined_words(words, width()), Budget(limits));
  return inversion::split_words(x, count, width());
}

void Inverse::evaluate(std::span<const std::uint32_t> in, std::span<std::uint32_t> out,
                       const Limits& limits) const {
  state_->evaluate(in, out, limits);
}

void Inverse::evaluate(std::span<const std::uint64_t> in, std::span<std::uint64_t> out,
                       const Limits& limits) const {
  state_->evaluate(in, out, limits);
}

Function Inverse::function() const { return state_->as_function(); }

std::string Inverse::emit(const EmitOptions& options) const {
  // Going round a cycle of 2^32 takes seconds. A wider one may never end.
  constexpr Width widest_walk = 32;
  const std::vector<Stage>& stages = state_->stages;
  const bool as_stages =
      state_->function.inputs().size() == 1 && (width() <= widest_walk || !state_->needs_search());
  return lang::emit(as_stages ? stages : std::vector<Stage>{{.program = function().program()}},
                    options.to, options.name.empty() ? "f_inverse" : options.name,
                    fmt::format("The inverse of a permutation of {}-bit words.", width()));
}

}  // namespace tfun
