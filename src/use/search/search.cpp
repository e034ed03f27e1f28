// `solve` says which values may be tried, the climbs find good ones, and `check` has the last word
// on each that is given out.
#include "tfun/search.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tfun/solve.h"
#include "use/analyze/avalanche.h"
#include "use/limits_within.h"
#include "use/search/pattern.h"
#include "use/search/rounds.h"

namespace tfun {
namespace searching {
namespace {

constexpr Width widest_searched = 64;
/// A bit that is the same in so many draws is left alone by the climbs.
constexpr std::uint64_t draws_for_free_bits = 128;
constexpr int most_draws_of_counts = 256;
constexpr double solving_seconds = 10;
constexpr double confirming_seconds = 10;

void require_searchable(const Function& family, const SearchOptions& options) {
  const Program& program = family.program();
  if (program.inputs.size() != 1 || program.outputs.size() != 1) {
    throw InputError("search needs a function from one word to one");
  }
  if (program.parameters.empty()) {
    throw InputError("search needs a free parameter: write a name in place of a constant");
  }
  for (std::size_t i = 0; i < program.parameters.size(); ++i) {
    if (std::max(program.width, program.parameter_bits(i)) > widest_searched) {
      throw InputError(fmt::format("search takes words of at most {} bits", widest_searched));
    }
  }
  if (options.property == Property::t_function) {
    throw InputError("search is for permutation or for single-cycle");
  }
  if (options.count == 0U) throw InputError("--count must be at least 1");
  if (options.top == 0 || options.top > most_leaders) {
    throw InputError(fmt::format("--top must be from 1 to {}", most_leaders));
  }
  if (!(options.target.value_or(0) >= 0)) throw InputError("--target must be 0 or more");
  if (options.exact) analysis::require_exact_in_reach(program.width);
}

Values values_in(const Program& family, const Assignment& named) {
  Values values;
  for (const Parameter& parameter : family.parameters) {
    values.push_back(low64(named.at(parameter.name)));
  }
  return values;
}

bool is_confirmed(const Function& member, const SearchOptions& options) {
  const Limits limits{
      .timeout = confirming_seconds, .threads = 1, .interrupted = options.limits.interrupted};
  return check(member, {.only = options.property, .limits = limits})[options.property].proved();
}

/// For each parameter that goes into the count of a shift, the size of the word shifted; else 0.
std::vector<Width> shifted_sizes(const Program& family) {
  const std::vector<bool> varying = family.varying();
  std::vector<Width> by_node(family.nodes.size());
  std::vector<Width> by_parameter(family.parameters.size());
  for (NodeId id = family.nodes.size(); id-- > 0;) {
    const Node& node = family.nodes[id];
    if (node.op == Op::parameter) by_parameter[node.index] = by_node[id];
    for (const NodeId operand : Operands(node)) {
      by_node[operand] = std::max(by_node[operand], by_node[id]);
    }
    const bool shifts = node.op == Op::shl_by || node.op == Op::shr_by || node.op == Op::sar_by ||
                        node.op == Op::rotl_by;
    if (shifts && !varying[node.b]) by_node[node.b] = std::max(by_node[node.b], node.bits);
  }
  return by_parameter;
}

/// A shift by more than the size of a word is in the set if it does nothing, and nearly all counts
/// are such. So counts are drawn again below that size, wherever the set has room for them.
Values draw_member(const Program& family, const Solution& solution, const std::vector<Width>& sizes,
                   std::uint64_t seed) {
  SplitMix random(seed);
  for (int attempt = 0; attempt < most_draws_of_counts; ++attempt) {
    Values values = values_in(family, solution.sample(random()));
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (sizes[i] > 1)
        values[i] = (1 + random.below(sizes[i] - 1)) & mask64(family.parameter_bits(i));
    }
    if (solution.contains(assignment(family, values))) return values;
  }
  return values_in(family, solution.sample(seed));
}

/// It refers to all three arguments.
Space solved_space(const Function& family, const Solution& solution, const SearchOptions& options) {
  const Program& program = family.program();
  Space space{
      .free_bits = Values(program.parameters.size()),
      .draw = [&, sizes = shifted_sizes(program)](
                  std::uint64_t seed) { return draw_member(program, solution, sizes, seed); },
      .allows =
          [&](const Values& values) {
            const Assignment named = assignment(program, values);
            // A condition that is not exact is only necessary.
            return solution.contains(named) &&
                   (solution.exact || is_confirmed(family.with(named), options));
          },
      .asked_first = scored_inputs(program.width) != 0};
  const Values first = space.draw(0);
  for (std::uint64_t seed = 1; seed < draws_for_free_bits; ++seed) {
    const Values other = space.draw(seed);
    for (std::size_t i = 0; i < first.size(); ++i) space.free_bits[i] |= first[i] ^ other[i];
  }
  return space;
}

/// A sampled score that won a search is too good, so the winner is measured again on other inputs.
Candidate measured(Assignment parameters, const Function& member, const SearchOptions& options) {
  Limits limits = options.limits;
  limits.timeout = 0;
  limits.checkpoint.clear();
  const AvalancheOptions how{.exact = options.exact,
                             .samples = options.exact ? 0 : 2 * scored_inputs(member.width()),
                             .limits = limits};
  const Avalanche found = avalanche(member, how);
  const double worst = found.matrix[found.worst_input_bit][found.worst_output_bit];
  return {std::move(parameters), member, as_pattern(member.program()),
          options.score == Score::bias ? found.bias.value : found.scale * std::abs(2 * worst - 1),
          found};
}

Leaders climb_solved_set(const Function& family, const SearchOptions& options) {
  // The climbs report the progress of the whole search, not that of each round.
  Limits limits = options.limits;
  limits.progress = nullptr;
  const Budget budget(limits, Budget::Work::long_by_name);
  const Budget solving = budget.slice(std::min(solving_seconds, budget.seconds_left() / 2));
  const Solution solution =
      solve(family, {.property = options.property, .limits = limits_within(solving)});
  if (solution.never()) {
    throw NoAnswer(
        fmt::format("no values of the parameters make it a {}",
                    options.property == Property::permutation ? "permutation" : "single cycle"));
  }
  return run_rounds(family.program(), solved_space(family, solution, options), options, budget);
}

Ranking rank_confirmed(const Function& family, const Leaders& leaders,
                       const SearchOptions& options) {
  Ranking ranking{.count = leaders.tried};
  for (const Scored& leader : leaders.ranked) {
    if (ranking.candidates.size() == options.top) break;
    Assignment parameters = assignment(family.program(), leader.values);
    const Function member = family.with(parameters);
    if (!is_confirmed(member, options)) continue;
    ranking.candidates.push_back(measured(std::move(parameters), member, options));
  }
  if (ranking.candidates.empty()) {
    throw OutOfBudget(
        fmt::format("none of {} candidates is proved to have the property: try a larger --count",
                    leaders.tried));
  }
  std::stable_sort(ranking.candidates.begin(), ranking.candidates.end(),
                   [](const Candidate& a, const Candidate& b) { return a.score < b.score; });
  return ranking;
}

}  // namespace
}  // namespace searching

std::string_view name(Score score) { return score == Score::bias ? "bias" : "worst"; }

Score parse_score(std::string_view text) {
  for (const Score score : {Score::bias, Score::worst}) {
    if (text == name(score)) return score;
  }
  throw InputError(fmt::format("'{}' is not a score: give bias or worst", text));
}

Ranking search(const Function& function, const SearchOptions& options) {
  const Function family = function.at_finite(options.width);
  searching::require_searchable(family, options);
  return searching::rank_confirmed(family, searching::climb_solved_set(family, options), options);
}

}  // namespace tfun
