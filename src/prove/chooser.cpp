#include "prove/chooser.h"

#include <algorithm>
#include <cmath>

#include "prove/choose_levels.h"
#include "prove/probe.h"
#include "prove/recorder.h"
#include "prove/techniques.h"

namespace tfun::prove {
namespace {

/// Up to here a sweep takes less time than building a circuit.
constexpr Width always_swept_width = 16;
/// Past here no sweep ends within an ordinary timeout, so SAT may have all of it.
constexpr Width swept_width = 36;

/// The techniques that were tried on one question, until one of them answers.
class Attempts {
 public:
  Attempts(Method forced, const Budget& budget) : forced_(forced), budget_(budget) {}

  template <class Technique>
  void run(Method method, Technique technique) {
    budget_.throw_if_interrupted();
    if (finding_.verdict != Verdict::unknown || (forced_ != Method::automatic && forced_ != method))
      return;
    const std::string earlier = finding_.reason;
    finding_ = technique();
    if (finding_.verdict != Verdict::unknown || earlier.empty()) return;
    finding_.reason = finding_.reason.empty() ? earlier : earlier + "; " + finding_.reason;
  }

  [[nodiscard]] Finding result() const {
    Finding finding = finding_;
    if (finding.verdict == Verdict::unknown && finding.reason.empty()) {
      finding.reason = "the method that was asked for does not answer this question";
    }
    return finding;
  }

 private:
  Method forced_;
  const Budget& budget_;
  Finding finding_;
};

Finding by_evaluation(const std::optional<Witness>& witness, const char* explanation) {
  if (!witness) return {};
  return {.verdict = Verdict::no,
          .method = "evaluation",
          .witness = witness,
          .explanation = {explanation}};
}

Finding unless_parameters(const Program& program, Finding (*sweep)(const Program&, const Budget&),
                          const Budget& budget) {
  if (!program.parameters.empty()) return {.reason = "a sweep needs a value for each parameter"};
  return sweep(program, budget);
}

/// The part of the time that SAT may have when a sweep comes after it.
Budget before_sweep(const Program& program, Method method, const Budget& budget) {
  if (method != Method::automatic || program.width > swept_width || !program.parameters.empty())
    return budget;
  return budget.slice(
      std::min(budget.seconds_left() / 5, std::ldexp(1.0, static_cast<int>(program.width) - 30)));
}

Finding choose_t_function(const Program& program, Method method, const Budget& budget) {
  if (program.is_t_by_syntax()) {
    return {.verdict = Verdict::yes,
            .method = "syntax",
            .explanation = {"it can be written in operators that carry information upwards only"}};
  }
  if (const auto witness = probe_dependence(program, budget)) {
    return by_evaluation(witness, "a low bit of the output depends on a higher bit of the input");
  }
  // The other questions need their share of the time, whatever comes of this one.
  const Budget share = budget.slice(budget.seconds_left() / 3);
  if (method != Method::sat && method != Method::sweep) method = Method::automatic;
  Attempts attempts(method, budget);
  const auto sweep = [&] { return unless_parameters(program, t_function_by_sweep, share); };
  if (program.width <= always_swept_width) attempts.run(Method::sweep, sweep);
  attempts.run(Method::sat,
               [&] { return t_function_by_sat(program, before_sweep(program, method, share)); });
  if (program.width > always_swept_width) attempts.run(Method::sweep, sweep);
  return attempts.result();
}

Finding choose_permutation(const Program& program, Method method, const Budget& budget) {
  const Width width = program.width;
  Attempts attempts(method, budget);
  const auto sweep = [&] { return unless_parameters(program, permutation_by_sweep, budget); };
  attempts.run(Method::steps, [&] { return permutation_by_steps(program, budget); });
  if (width <= always_swept_width) attempts.run(Method::sweep, sweep);
  if (width <= 64) {
    attempts.run(Method::automatic, [&] {
      const Width bits = width <= 44 ? std::min<Width>(width / 2 + 2, 23) : 16;
      return by_evaluation(probe_collision(program, bits, budget.slice(budget.seconds_left() / 4)),
                           "two of a few scattered inputs have one output");
    });
  }
  attempts.run(Method::sat,
               [&] { return permutation_by_sat(program, before_sweep(program, method, budget)); });
  if (width > always_swept_width) attempts.run(Method::sweep, sweep);
  return attempts.result();
}

Finding choose_single_cycle(const Program& program, const Finding& permutation, Method method,
                            const Budget& budget) {
  if (permutation.refuted()) {
    return {.verdict = Verdict::no,
            .method = permutation.method,
            .witness = permutation.witness,
            .explanation = {"a single cycle must be a permutation"}};
  }
  const auto zero = [&] { return by_evaluation(probe_zero(program), "0 maps to itself"); };
  Attempts attempts(method, budget);
  if (permutation.proved()) {
    attempts.run(Method::steps, [&] { return cycle_by_structure(program, budget); });
  }
  // One evaluation is part of every method: nobody wants a walk round 2^32 states to find this.
  attempts.run(method, zero);
  if (permutation.proved()) {
    attempts.run(Method::sweep, [&] { return unless_parameters(program, cycle_by_walk, budget); });
  } else {
    attempts.run(method, [] { return Finding{.reason = "it is not known to be a permutation"}; });
  }
  return attempts.result();
}

}  // namespace

Report choose(const Program& program, const CheckOptions& options, const Budget& budget) {
  Recorder recorder(program, options);
  const Report& report = recorder.report();
  const Method method = options.method;
  if (recorder.settle(Property::t_function, choose_t_function(program, method, budget)))
    return report;

  const bool by_steps = method == Method::steps && program.width != all_widths;
  if (!report.t_function.proved() || by_steps) {
    if (recorder.settle(Property::permutation, choose_permutation(program, method, budget)))
      return report;
    recorder.settle(Property::single_cycle,
                    choose_single_cycle(program, report.permutation, method, budget));
    return report;
  }
  LevelChooser levels(program, options, budget);
  if (recorder.settle(Property::permutation, levels.permutation())) return report;
  recorder.settle(Property::single_cycle, levels.single_cycle(report.permutation));
  return report;
}

}  // namespace tfun::prove
