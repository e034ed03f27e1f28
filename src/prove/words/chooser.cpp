#include "prove/words/chooser.h"

#include <fmt/core.h>

#include <algorithm>

#include "prove/recorder.h"
#include "prove/techniques.h"
#include "prove/words/balance.h"
#include "prove/words/bijective.h"
#include "prove/words/cycle.h"
#include "prove/words/layout.h"

namespace tfun::prove {
namespace words {
namespace {

/// At all widths, a cycle is followed so far. No method here proves one for every width.
constexpr Width widest_cycle_for_all = 64;

bool is_square(const Program& program) {
  return program.inputs.size() == program.outputs.size() && program.result_bits == 0;
}

Finding decide_t_function(const Program& program, const Budget& budget) {
  if (!program.is_t_by_syntax()) return t_function_by_sat(program, budget);
  return {.verdict = Verdict::yes,
          .method = "syntax",
          .explanation = {"no operator lets a bit depend on a higher one"}};
}

bool goes_by_levels(const Program& program, const Report& report, Method method) {
  return program.width == all_widths ||
         (report.t_function.proved() && method != Method::steps && method != Method::sweep);
}

Finding decide_permutation(const Program& program, const Report& report, Method method,
                           const Budget& budget) {
  if (!is_square(program)) return balanced(program, budget);
  if (!goes_by_levels(program, report, method)) return bijective_at_width(program, method, budget);
  const bool has_fallback = method == Method::automatic && program.width != all_widths;
  Finding by_levels =
      bijective_by_levels(program, has_fallback ? budget.slice(budget.seconds_left() / 2) : budget);
  if (by_levels.verdict != Verdict::unknown || !has_fallback) return by_levels;
  Finding other = bijective_at_width(program, method, budget);
  return other.verdict != Verdict::unknown ? other : by_levels;
}

Finding cycle_of_no_permutation(const Finding& permutation) {
  if (!permutation.refuted()) return {.reason = "it is not known to be a permutation"};
  return {.verdict = Verdict::no,
          .method = permutation.method,
          .witness = permutation.witness,
          .explanation = {"a single cycle is a permutation, and this is none"}};
}

/// The cycle is followed as far as the permutation holds: it may fail sooner.
Finding cycle_of_t_function(const Program& program, const Finding& permutation, Method method,
                            const Budget& budget) {
  const Width whole = program.width == all_widths ? widest_cycle_for_all : program.width;
  const Width reach = permutation.proved() ? whole : permutation.holds_up_to.value_or(0);
  Finding below{.verdict = Verdict::yes};
  if (reach > 0) below = cycle_by_levels(narrowed(program, reach), method, budget);
  if (below.refuted() || (permutation.proved() && !below.proved())) return below;
  if (permutation.proved()) {
    if (program.width != all_widths) return below;
    return {.reason = "for several words each width needs a proof of its own; -w asks for one",
            .holds_up_to = reach};
  }
  Finding finding = cycle_of_no_permutation(permutation);
  if (below.proved()) {
    finding.holds_up_to = permutation.holds_up_to;
  } else if (!finding.refuted()) {
    finding.holds_up_to = below.holds_up_to;
  }
  return finding;
}

Finding decide_cycle(const Program& program, const Report& report, Method method,
                     const Budget& budget) {
  if (!is_square(program)) {
    return {.verdict = Verdict::no,
            .method = "syntax",
            .explanation = {"its output is not a state of the same size, so it has no orbit"}};
  }
  if (report.t_function.proved()) {
    return cycle_of_t_function(program, report.permutation, method, budget);
  }
  if (!report.permutation.proved()) return cycle_of_no_permutation(report.permutation);
  return cycle_when_packed(program, method, budget);
}

}  // namespace
}  // namespace words

Report choose_words(const Program& program, const CheckOptions& options, const Budget& budget) {
  const Method method = options.method;
  if (method == Method::vdp || method == Method::mahler || method == Method::anf) {
    throw InputError("the criteria of the series need a function from one word to one");
  }
  Recorder recorder(program, options);
  const Report& report = recorder.report();
  // The other questions need their share of the time, whatever comes of the first.
  const Budget share = budget.slice(budget.seconds_left() / 3);
  if (recorder.settle(Property::t_function, words::decide_t_function(program, share)) ||
      recorder.settle(Property::permutation,
                      words::decide_permutation(program, report, method, budget))) {
    return report;
  }
  recorder.settle(Property::single_cycle, words::decide_cycle(program, report, method, budget));
  return report;
}

}  // namespace tfun::prove
