// A T-function that is one cycle at some width is one at each smaller width, so the levels are
// climbed in order: by walking while that costs nothing, which refutes most functions; by parities
// if the function is a counter (words/counter.h); and by walking again for as long as time allows.
#include "prove/words/cycle.h"

#include <fmt/core.h>

#include <algorithm>

#include "prove/sat/parity.h"
#include "prove/sat/preimages.h"
#include "prove/techniques.h"
#include "prove/words/counter.h"
#include "prove/words/layout.h"

namespace tfun::prove::words {
namespace {

// Bits of joint state that are walked.
constexpr Width quick_walk_bits = 12;
constexpr Width sampled_walk_bits = 20;
constexpr Width widest_walk_bits = 64;
/// The widest counter that is swept.
constexpr Width widest_sweep_bits = 48;

Finding walk_jointly(const Program& program, const Budget& budget) {
  Finding finding = cycle_by_walk(packed(program), budget);
  if (finding.witness) finding.witness = unpacked(program, *finding.witness);
  return finding;
}

class CycleClimber {
 public:
  CycleClimber(const Program& program, const Budget& budget)
      : program_(program), words_(static_cast<Width>(program.inputs.size())), budget_(budget) {}

  Finding run(Method method) {
    const bool may_walk = method == Method::automatic || method == Method::sweep;
    const bool is_fixed = program_.parameters.empty();
    if (may_walk && is_fixed) attempt([&] { walk(quick_walk_bits); });
    if (method != Method::sweep) attempt([&] { rewrite(); });
    if (may_walk && is_fixed) attempt([&] { sweep(); });
    if (may_walk && is_fixed) attempt([&] { walk(widest_walk_bits); });
    // Without a walk, level 0 is still listed: a function that fails there has no labels.
    attempt([&] { refute_by_samples(may_walk && !is_fixed ? sampled_walk_bits : words_); });
    if (proved_ == program_.width) {
      finding_.verdict = Verdict::yes;
    } else if (!finding_.refuted() || failing_width_ == proved_ + 1) {
      finding_.holds_up_to = proved_;
    }
    if (finding_.verdict != Verdict::unknown) finding_.reason.clear();
    return finding_;
  }

 private:
  [[nodiscard]] bool is_open() const { return proved_ < program_.width && !finding_.refuted(); }

  template <class Technique>
  void attempt(Technique technique) {
    try {
      if (is_open()) technique();
    } catch (const OutOfBudget& error) {
      note(error.what());
    }
  }

  void note(const std::string& reason) {
    if (reason.empty() || finding_.reason.find(reason) != std::string::npos) return;
    finding_.reason += (finding_.reason.empty() ? "" : "; ") + reason;
  }

  void refute(const std::string& method, Width width, std::optional<Witness> witness,
              std::string why) {
    finding_.verdict = Verdict::no;
    finding_.method = method;
    finding_.witness = std::move(witness);
    finding_.explanation.push_back(std::move(why));
    failing_width_ = width;
  }

  /// Whether the orbit is whole at this width; nothing if it is too long.
  std::optional<bool> is_whole(Width width, const Assignment& parameters) {
    Finding walked = walk_jointly(bind_parameters(program_, parameters).at(width), budget_);
    finding_.method = walked.method;
    if (walked.verdict == Verdict::unknown) {
      note(fmt::format("at {} bits a word, {}", width, walked.reason));
      return std::nullopt;
    }
    if (walked.proved()) return true;
    if (walked.witness) walked.witness->parameters = parameters;
    refute(walked.method, width, walked.witness,
           fmt::format("the words' low {} do not run through all their values",
                       width == 1 ? "bits" : fmt::format("{} bits", width)));
    return false;
  }

  void walk(Width most_bits) {
    const Width before = proved_;
    while (is_open() && (proved_ == 0 || (proved_ + 1) * words_ <= most_bits) &&
           is_whole(proved_ + 1, {}).value_or(false)) {
      ++proved_;
    }
    if (proved_ == before) return;
    const auto place = finding_.explanation.end() - (finding_.refuted() ? 1 : 0);
    finding_.explanation.insert(
        place, fmt::format("a walk meets all 2^{} states of the words' low bits, {} of each",
                           proved_ * words_, proved_));
  }

  void refute_by_samples(Width most_bits) {
    const Width last = std::min(program_.width, std::max(Width{1}, most_bits / words_));
    for (Width width = proved_ + 1; width <= last; ++width) {
      for (const Assignment& sample : parameter_samples(program_)) {
        if (!is_whole(width, sample).value_or(false)) return;
      }
    }
  }

  /// The counter at this width, if it is a T-function.
  std::optional<Program> counter_at(Width width, const Budget& budget) {
    std::optional<Program> counter = as_counter(narrowed(program_, width));
    const Finding ordered = counter ? t_function_by_sat(*counter, budget) : Finding{};
    if (ordered.proved()) return counter;
    note(ordered.reason.empty() ? "the levels do not count in one order, so no parity decides them"
                                : ordered.reason);
    return std::nullopt;
  }

  void take(const Levels& levels, const std::string& method) {
    const Width width = levels.proved / words_;
    if (!levels.reason.empty()) note("with the words interleaved, " + levels.reason);
    if (width == proved_ && !levels.refuted) return;
    if (!is_interleaved_) {
      finding_.explanation.push_back(fmt::format(
          "with each level's bits labelled in the order in which level 0 counts, the words "
          "interleave into one T-function, and {} parities decide a level",
          words_));
      if (method == "circuit") {
        finding_.explanation.emplace_back(
            "composition rule f + 4g: a term that misses one of the lower bits adds nothing to a "
            "circuit");
      }
    }
    is_interleaved_ = true;
    proved_ = width;
    finding_.method = method;
    if (!levels.refuted) return;
    refute(method, width + 1,
           Witness{.kind = Witness::Kind::parity,
                   .width = width + 1,
                   .bits = levels.proved,
                   .parameters = levels.parameters},
           fmt::format("bit {} of the interleaved word, in level {}, has an even parity",
                       levels.proved, width));
  }

  /// At rising widths, so that a low fault or a lost cause is met in a small circuit.
  void rewrite() {
    const Budget share = budget_.slice(budget_.seconds_left() / 2);
    for (Width width = 0; is_open() && proved_ >= width;) {
      width = std::min(program_.width, std::max(2 * width, proved_ + 12));
      const std::optional<Program> counter = counter_at(width, share);
      if (counter) take(transitive_by_rewriting(*counter, proved_ * words_, share), "circuit");
    }
  }

  void sweep() {
    while (is_open() && (proved_ + 1) * words_ <= widest_sweep_bits) {
      const Width width = proved_ + 1;
      const std::optional<Program> counter = counter_at(width, budget_);
      if (counter) take(transitive_by_sweep(*counter, proved_ * words_, budget_), "sweep");
      if (proved_ < width) return;
    }
  }

  const Program& program_;
  Width words_;
  const Budget& budget_;
  Width proved_ = 0;
  Width failing_width_ = 0;
  bool is_interleaved_ = false;
  Finding finding_;
};

}  // namespace

Finding cycle_by_levels(const Program& program, Method method, const Budget& budget) {
  return CycleClimber(program, budget).run(method);
}

Finding cycle_when_packed(const Program& program, Method method, const Budget& budget) try {
  Finding finding;
  if (method != Method::sweep) {
    finding = cycle_by_structure(packed(program), budget);
    if (finding.witness) finding.witness = unpacked(program, *finding.witness);
  }
  if (finding.verdict != Verdict::unknown || method == Method::steps) return finding;
  if (method != Method::sat && program.parameters.empty()) finding = walk_jointly(program, budget);
  if (finding.verdict != Verdict::unknown || method == Method::sweep) return finding;
  const Budget share = budget.slice(std::min(budget.seconds_left(), 1.0));
  const std::optional<Witness> fixed = fixed_point_by_sat(program, share);
  return fixed ? Finding{.verdict = Verdict::no, .method = "sat", .witness = fixed} : finding;
} catch (const OutOfBudget& error) {
  return {.reason = error.what()};
}

}  // namespace tfun::prove::words
