// With fewer outputs than inputs, a level of full rank is enough but not needed: a level may owe
// its balance to the spare bits below it. So the levels and the pivots only prove, and each `no`
// is a count.
#include "prove/words/balance.h"

#include <fmt/core.h>

#include <algorithm>

#include "prove/chooser.h"
#include "prove/descent.h"
#include "prove/words/bijective.h"
#include "prove/words/chooser.h"
#include "prove/words/count.h"
#include "prove/words/layers.h"
#include "prove/words/layout.h"
#include "prove/words/pivots.h"

namespace tfun::prove {
namespace words {
namespace {

/// So many input bits are counted before anything cleverer is tried.
constexpr std::size_t quick_count_bits = 20;
/// Searches that may find nothing get this long, so that they leave time for the count.
constexpr double search_seconds = 2;

Finding balanced_by_search(const Program& program, Width bits, const Budget& budget) {
  const auto share = [&] {
    return budget.slice(std::min(budget.seconds_left() / 3, search_seconds));
  };
  const auto is_decided = [](const Finding& finding) {
    return finding.verdict != Verdict::unknown;
  };
  if (program.inputs.size() * program.width <= quick_count_bits) {
    if (Finding counted = balanced_by_counting(program, bits, budget); is_decided(counted)) {
      return counted;
    }
  }
  Finding pivoted = balanced_by_pivots(program, bits, share());
  if (is_decided(pivoted)) return pivoted;
  if (Finding rare = balanced_by_rare_values(program, bits, share()); is_decided(rare)) return rare;
  Finding counted = balanced_by_counting(program, bits, budget);
  if (!is_decided(counted)) counted.reason = pivoted.reason + "; " + counted.reason;
  return counted;
}

/// A bijection in front changes no value's number of preimages.
Finding balanced_by_layers(const Program& program, Width bits, const Budget& budget) try {
  const Layers layers(program, budget.slice(budget.seconds_left() / 2));
  Finding finding = layers.rest_is_a_selection()
                        ? Finding{.verdict = Verdict::yes,
                                  .method = "steps",
                                  .explanation = {"each output is a word of its own"}}
                        : balanced_by_search(layers.rest(), bits, budget);
  if (layers.count() > 0 && finding.verdict != Verdict::unknown) {
    finding.explanation.insert(finding.explanation.begin(), describe_layers(layers.count()));
  }
  return finding;
} catch (const OutOfBudget& error) {
  return {.reason = error.what()};
}

/// Balance passes down to each smaller width, so past the first faulty level the widths are
/// counted one by one, until one fails or is too wide.
Finding balanced_by_levels(const Program& program, const Budget& budget) {
  const Width top = program.width == all_widths ? every_level : program.width;
  sat::LevelMaps maps{.faulty = true};
  if (program.outputs.size() <= program.inputs.size()) {
    maps = sat::check_level_maps(program, 0, budget.slice(budget.seconds_left() / 2));
  }
  if (maps.proved == top) return proved_by_levels(program, maps, budget);
  Finding finding{.method = "sat", .reason = maps.reason, .holds_up_to = maps.proved};
  if (!maps.faulty) return finding;

  const Budget share = budget.slice(std::min(budget.seconds_left() / 2, search_seconds));
  Width proved = maps.proved;
  for (; proved < top; ++proved) {
    const Program narrow = program.at(proved + 1);
    finding = balanced_by_search(narrow, narrow.width, share);
    if (finding.verdict == Verdict::unknown && !program.parameters.empty()) {
      Finding bound =
          balanced_by_search(bind_parameters(narrow, maps.parameters), proved + 1, share);
      if (bound.witness) bound.witness->parameters = maps.parameters;
      if (bound.refuted()) finding = bound;
    }
    if (!finding.proved() || (top == every_level && proved == 64)) break;
  }
  if (proved == top) return finding;
  if (finding.proved())
    finding = {.reason = "each width needs a proof of its own; -w asks for one"};
  finding.holds_up_to = proved;
  finding.explanation.insert(
      finding.explanation.begin(),
      fmt::format("for some lower bits, the map of bit {} is not balanced", maps.proved));
  return finding;
}

}  // namespace
}  // namespace words

Finding balanced(const Program& program, const Budget& budget, Width output_bits) {
  const Width declared = program.result_bits != 0 ? program.result_bits : program.width;
  const Width bits = output_bits != 0 ? std::min(output_bits, program.width) : declared;
  const std::size_t n = program.inputs.size();
  const std::size_t m = program.outputs.size();
  if (m == n && bits == program.width) {
    Program whole = program;
    whole.result_bits = 0;
    const CheckOptions options{.only = Property::permutation};
    return (n == 1 ? choose : choose_words)(whole, options, budget).permutation;
  }
  Finding by_levels;
  if (program.is_t_by_syntax()) {
    by_levels = words::balanced_by_levels(program.at(bits), budget);
    if (bits != program.width) by_levels.holds_up_to.reset();
    if (by_levels.verdict != Verdict::unknown || bits == all_widths) return by_levels;
  }
  Finding finding = words::balanced_by_layers(program, bits, budget);
  if (finding.verdict != Verdict::unknown) return finding;
  if (m * bits > n * program.width) {
    return {.verdict = Verdict::no,
            .method = "syntax",
            .explanation = {"more bits come out than go in, so some value has no preimage"}};
  }
  finding.holds_up_to = by_levels.holds_up_to;
  return finding;
}

}  // namespace tfun::prove
