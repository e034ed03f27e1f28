// The descent on numbers: the low levels by enumeration, then the rules until the state repeats.
#include <algorithm>
#include <bit>
#include <deque>

#include "core/domains.h"
#include "core/evaluate.h"
#include "prove/descent/digits.h"
#include "prove/descent/lower.h"
#include "prove/descent/parts.h"
#include "prove/descent/rules.h"

namespace tfun::prove::descent {
namespace {

/// One bit for each of the balls that share a program.
using BallLanes = std::uint32_t;

/// The balls x = first + lane mod 2^ball_bits, on all of which `program` is the function.
class BallGroup {
 public:
  BallGroup(Program program, std::uint64_t first, Width lanes, Start start)
      : program_(std::move(program)),
        plan_(program_),
        first_(first),
        used_(mask64(lanes)),
        outputs_(std::size_t{lanes} << (start.level + 1 - start.ball_bits)),
        ball_(seeded(lanes, start)),
        before_(plan_.masks.size()),
        now_(plan_.masks.size()) {}
  BallGroup(const BallGroup&) = delete;
  BallGroup& operator=(const BallGroup&) = delete;
  ~BallGroup() = default;

  /// The output at the lane's `k`th point, for the points that were enumerated.
  [[nodiscard]] std::uint64_t output(Width lane, std::uint64_t k) const {
    return outputs_[k * std::popcount(used_) + lane];
  }

  /// Lists its masks' values, and notes where they are in the list.
  void enlist(std::vector<Rational>& constants) {
    first_constant_ = constants.size();
    for (const NodeId id : plan_.masks) {
      const Rational* value = program_.constant(id);
      constants.push_back(value != nullptr ? *value : 0);
    }
  }

  /// The level from which no node's length makes a difference.
  [[nodiscard]] Width settled_from() const {
    Width level = 0;
    for (const NodeId id : plan_.moving) {
      if (plan_.length[id] <= last_level) level = std::max(level, plan_.length[id] + 1);
    }
    return level;
  }

  void step(Width level, const Digits& digits) {
    for (std::size_t k = 0; k < plan_.masks.size(); ++k) {
      const auto bit = [&](Width at) -> Ternary<BallLanes> {
        if (program_.constant(plan_.masks[k]) == nullptr) return Ternary<BallLanes>::unknown();
        return {digits.at(first_constant_ + k, at) ? ~BallLanes{0} : 0, 0};
      };
      before_[k] = bit(level - 1);
      now_[k] = bit(level);
    }
    ball_.step(level, before_, now_);
  }

  /// A point of a ball on which the level before the last step does not flip.
  [[nodiscard]] std::optional<std::uint64_t> stuck_at() const {
    const BallLanes stuck = ~(ball_.flips().value | ball_.flips().undecided) & used_;
    return stuck != 0 ? std::optional(first_ + std::countr_zero(stuck)) : std::nullopt;
  }
  [[nodiscard]] bool flips() const { return (ball_.flips().value & used_) == used_; }
  [[nodiscard]] Ternary<BallLanes> parity() const {
    if ((ball_.parity().undecided & used_) != 0) return Ternary<BallLanes>::unknown();
    return {static_cast<BallLanes>(std::popcount(ball_.parity().value & used_) & 1), 0};
  }
  [[nodiscard]] const std::vector<Summed<BallLanes>>& state() const { return ball_.state(); }

 private:
  Ball<BallLanes> seeded(Width lanes, Start start) {
    const Program narrow = program_.at(start.level + 1);
    WordDomain domain(narrow.width);
    Interpreter interpreter(narrow, domain);
    const std::size_t count = program_.nodes.size();
    std::vector<Quarter<BallLanes>> low(count);
    std::vector<Summed<BallLanes>> bits(count);
    for (std::uint64_t point = 0; point < outputs_.size(); ++point) {
      const auto lane = static_cast<Width>(point % lanes);
      const std::uint64_t x = (point / lanes << start.ball_bits) + first_ + lane;
      interpreter.run({&x, 1});
      outputs_[point] = interpreter.output();
      for (NodeId id = 0; id < count && 2 * point < outputs_.size(); ++id) {
        const auto bit = [&](Width at) {
          return static_cast<BallLanes>(interpreter.value(id) >> at & 1) << lane;
        };
        low[id].low |= bit(0);
        low[id].high |= bit(1);
        bits[id].sum.value ^= bit(start.level);
      }
    }
    // That a bit happens to be constant at this level is not used: the next step would not know
    // it, so it could only delay the repetition. What is constant by construction is marked.
    for (NodeId id = 0; id < count; ++id) {
      const bool is_zero = program_.nodes[id].op == Op::input || plan_.length[id] <= start.level;
      if (!is_zero) bits[id].constant = Ternary<BallLanes>::unknown();
    }
    return {plan_, std::move(low), std::move(bits)};
  }

  Program program_;
  Plan plan_;
  std::uint64_t first_;
  BallLanes used_;
  std::vector<std::uint64_t> outputs_;
  Ball<BallLanes> ball_;
  std::size_t first_constant_ = 0;
  std::vector<Ternary<BallLanes>> before_;
  std::vector<Ternary<BallLanes>> now_;
};

Profile enumerated(const std::deque<BallGroup>& groups, Start start) {
  const auto f = [&](std::uint64_t x) {
    const std::uint64_t r = x & mask64(start.ball_bits);
    return groups.size() == 1 ? groups[0].output(r, x >> start.ball_bits)
                              : groups[r].output(0, x >> start.ball_bits);
  };
  Profile profile;
  for (Width level = 0; level <= start.level && !profile.stuck; ++level) {
    const std::uint64_t half = std::uint64_t{1} << level;
    std::uint64_t sum = 0;
    for (std::uint64_t x = 0; x < half && !profile.stuck; ++x) {
      sum ^= f(x);
      if (((f(x) ^ f(x + half)) & half) == 0) profile.stuck = {level, x, level};
    }
    profile.levels.push_back({truth(!profile.stuck), truth((sum & half) != 0)});
  }
  return profile;
}

}  // namespace

Profile by_rules(const Program& program, Width width, Start start, const Budget& budget) {
  std::deque<BallGroup> groups;
  if (start.ball_bits == 2) {
    groups.emplace_back(lower(program), 0, 4, start);
  } else {
    for (std::uint64_t r = 0; r >> start.ball_bits == 0; ++r) {
      groups.emplace_back(lower_on_ball(program, r, start.ball_bits), r, 1, start);
    }
  }
  Profile profile = enumerated(groups, start);
  const Width horizon = width == all_widths ? last_level : width;
  if (profile.stuck || horizon <= start.level + 1) return profile;

  std::vector<Rational> constants;
  Width settled = start.level + 1;
  for (BallGroup& group : groups) {
    group.enlist(constants);
    settled = std::max(settled, group.settled_from());
  }
  const Digits digits(constants, horizon);
  using State = std::vector<std::vector<Summed<BallLanes>>>;
  Repetition<State> repetition(std::max(settled, digits.start()), digits.period());
  const auto state = [&] {
    State all;
    for (const BallGroup& group : groups) all.push_back(group.state());
    return all;
  };

  // A step gives its own level's parity, and the flip of the level below.
  for (Width level = start.level + 1; level <= horizon; ++level) {
    if (level % 64 == 0 && budget.exhausted()) break;
    bool flips = true;
    Ternary<BallLanes> parity;
    for (BallGroup& group : groups) {
      group.step(level, digits);
      flips = flips && group.flips();
      parity = parity ^ group.parity();
      if (const auto x = group.stuck_at()) {
        profile.levels.back().flips = Truth::no;
        profile.stuck = {level - 1, *x, start.ball_bits};
        return profile;
      }
    }
    if (flips) profile.levels.back().flips = Truth::yes;
    if (const auto period = repetition.found(level, state)) {
      profile.period = *period;
      break;
    }
    profile.levels.push_back(
        {.odd = parity.undecided != 0 ? Truth::undecided : truth(parity.value != 0)});
  }
  return profile;
}

}  // namespace tfun::prove::descent
