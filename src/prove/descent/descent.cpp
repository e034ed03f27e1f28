// Tries the rules on the whole program; then on each step of a composition; then on what is left
// when the terms that cannot matter are dropped; and last the techniques that cost milliseconds.
#include "prove/descent.h"

#include <algorithm>
#include <set>

#include "core/facts.h"
#include "prove/chain.h"
#include "prove/collision.h"
#include "prove/descent/parts.h"

namespace tfun::prove {
namespace descent {
namespace {

/// The state of a long chain can take as many levels to repeat as it has steps, so it is cut first.
constexpr std::size_t max_uncut_nodes = 256;
constexpr std::size_t max_reduced_nodes = 4000;
/// What is enumerated to get past short masks stays below a few million operations.
constexpr std::size_t max_enumerated_work = 1 << 22;
constexpr Width max_ball_bits = 8;
/// Counted rather than timed, so that the verdict does not depend on the machine's load.
constexpr int max_costly_tries = 12;

class Profiler {
 public:
  enum class Need { first_even_level, every_parity };

  Profiler(Width width, const Budget& budget) : width_(width), budget_(budget) {}

  Profile run(const Program& program, Need need) {
    Profile cheap = profile_of(program, need, 0);
    if (is_settled(cheap, need)) return cheap;
    costly_tries_ = max_costly_tries;
    return merged(cheap, profile_of(program, need, 0));
  }

  [[nodiscard]] std::vector<std::string> rules() const { return {rules_.begin(), rules_.end()}; }

 private:
  /// How many times a reduced program is cut and reduced again. It bounds the recursion.
  static constexpr int max_depth = 2;

  /// The first level, if any, that the caller needs and that is undecided.
  [[nodiscard]] Width first_gap(const Profile& profile, Need need) const {
    const auto known = static_cast<Width>(profile.levels.size() + (profile.period == 0 ? 1 : 0));
    bool needs_parity = true;
    for (Width level = 0; level < known && (width_ == all_widths || level < width_); ++level) {
      const Level here = profile.at(level);
      if (here.flips == Truth::no) break;
      if (here.flips == Truth::undecided || (needs_parity && here.odd == Truth::undecided))
        return level;
      needs_parity = needs_parity && (need == Need::every_parity || here.odd == Truth::yes);
    }
    return every_level;
  }

  [[nodiscard]] bool is_settled(const Profile& profile, Need need) const {
    return first_gap(profile, need) == every_level;
  }

  Profile profile_of(const Program& program, Need need, int depth) {
    Profile profile;
    const auto settles = [&](const Profile& more, const char* rule) {
      const Width gap = first_gap(profile, need);
      profile = merged(profile, more);
      if (rule != nullptr && first_gap(profile, need) > gap) rules_.insert(rule);
      return is_settled(profile, need) || budget_.exhausted();
    };
    const std::size_t size = program.nodes.size();
    if (size <= max_uncut_nodes && settles(by_rules(program, width_, {}, budget_), nullptr))
      return profile;
    if (Chain chain(program); chain.waists().size() > 2) {
      if (settles(by_steps(chain, depth),
                  "a composition flips iff each step does, and its steps' parities add up"))
        return profile;
    } else if (size > max_uncut_nodes && settles(by_rules(program, width_, {}, budget_), nullptr)) {
      return profile;
    }
    if (size > max_reduced_nodes) return profile;
    for (const Expansion expansion : {Expansion::linear, Expansion::full}) {
      if (depth == max_depth) break;
      if (settles(profile_of(reduce(program, expansion), need, depth + 1),
                  "written as a polynomial in ANDs, terms cancel; and 4g and 2(g(x + 1) - g(x)) "
                  "change nothing, for any T-function g")) {
        return profile;
      }
    }
    if (depth == max_depth || costly_tries_ == 0) return profile;
    --costly_tries_;
    if (settles(by_automaton(program, width_, budget_),
                "with no product of two variables, every state of the carries is followed"))
      return profile;
    for (const Start start : later_starts(program)) {
      if (settles(by_rules(program, width_, start, budget_),
                  "the low bits that masks and branches read are taken case by case"))
        break;
    }
    return profile;
  }

  /// Short values are constant on small enough balls, and 0 from a high enough level on.
  static std::vector<Start> later_starts(const Program& program) {
    const std::vector<Facts> facts = facts_of(program.at(all_widths));
    const std::vector<bool> varying = program.varying();
    Width ball_bits = 0;
    Width level = 0;
    for (NodeId id = 0; id < facts.size(); ++id) {
      const Width length = program.nodes[id].op == Op::select ? 1 : facts[id].length;
      if (!varying[id] || length > 20 || facts.size() << (length + 2) > max_enumerated_work)
        continue;
      if (length <= max_ball_bits) ball_bits = std::max({ball_bits, length, Width{3}});
      level = std::max(level, length + 1);
    }
    std::vector<Start> starts;
    if (ball_bits != 0) starts.push_back({ball_bits, std::max(level, ball_bits + 1)});
    if (ball_bits == 0 && level > Start{}.level) starts.push_back({.level = level});
    return starts;
  }

  Profile by_steps(Chain& chain, int depth) {
    const std::vector<NodeId>& cuts = chain.waists();
    // The identity flips everywhere, and is even.
    Profile whole{{{Truth::yes, Truth::no}}, 1};
    std::optional<Stuck> stuck;
    NodeId stuck_after = 0;
    for (std::size_t k = 1; k < cuts.size(); ++k) {
      if (budget_.exhausted()) return {};
      const Profile step =
          profile_of(chain.between(cuts[k - 1], cuts[k]), Need::every_parity, depth);
      whole = composed(whole, step);
      if (step.stuck && (!stuck || step.stuck->level < stuck->level)) {
        stuck = step.stuck;
        stuck_after = cuts[k - 1];
      }
    }
    if (!stuck || whole.first_not_yes(&Level::flips, width_) != stuck->level) return whole;
    if (stuck->bits > 0) {
      const Program before = chain.between(cuts[0], stuck_after).at(stuck->bits);
      try {
        stuck->x = lift_preimage(before, stuck->x, budget_);
      } catch (const OutOfBudget&) {
        return whole;
      }
    }
    whole.levels.resize(stuck->level + 1);
    whole.levels.back().flips = Truth::no;
    whole.period = 0;
    whole.stuck = stuck;
    return whole;
  }

  Width width_;
  const Budget& budget_;
  int costly_tries_ = 0;
  std::set<std::string> rules_;
};

Levels levels_of(const Profile& profile, Truth Level::*field, Width width, const char* reason) {
  const std::optional<Width> level = profile.first_not_yes(field, width);
  if (!level) return {.proved = width == all_widths ? every_level : width};
  if (profile.at(*level).*field == Truth::no) return {.proved = *level, .refuted = true};
  return {.proved = *level, .reason = reason};
}

bool has_table(const Program& program) {
  const auto is_lookup = [](const Node& node) { return node.op == Op::lookup; };
  return std::any_of(program.nodes.begin(), program.nodes.end(), is_lookup);
}

}  // namespace
}  // namespace descent

Levels both(const Levels& bijective, const Levels& transitive_if_bijective) {
  const bool is_even_first = transitive_if_bijective.proved < bijective.proved ||
                             (transitive_if_bijective.proved == bijective.proved &&
                              transitive_if_bijective.refuted && !bijective.refuted);
  return is_even_first ? transitive_if_bijective : bijective;
}

Descent descend(const Program& program, const Budget& budget) {
  using descent::Level;
  if (descent::has_table(program)) {
    const Levels none{.reason = "the descent has no rule for a table"};
    return {none, none, none, {}};
  }
  descent::Profiler profiler(program.width, budget);
  const descent::Profile profile = profiler.run(program, descent::Profiler::Need::first_even_level);
  budget.throw_if_interrupted();
  const char* reason = budget.exhausted()
                           ? "the descent ran out of time"
                           : "the descent's rules do not decide it (an AND or OR of two varying "
                             "values, or a mask whose digits never repeat)";
  Descent result;
  result.bijective = descent::levels_of(profile, &Level::flips, program.width, reason);
  if (result.bijective.refuted && profile.stuck) result.bijective.x = profile.stuck->x;
  result.transitive_if_bijective = descent::levels_of(profile, &Level::odd, program.width, reason);
  result.transitive = both(result.bijective, result.transitive_if_bijective);
  result.rules = profiler.rules();
  return result;
}

std::optional<bool> top_parity(const Program& program, const Budget& budget) {
  if (descent::has_table(program)) return std::nullopt;
  descent::Profiler profiler(program.width, budget);
  const descent::Truth odd =
      profiler.run(program, descent::Profiler::Need::every_parity).at(program.width - 1).odd;
  budget.throw_if_interrupted();
  if (odd == descent::Truth::undecided) return std::nullopt;
  return odd == descent::Truth::yes;
}

}  // namespace tfun::prove
