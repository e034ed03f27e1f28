// The descent with decision diagrams in the parameters for its bits.
//
// Level by level it gives the exact condition. For all widths the state never repeats, since each
// level brings new bits of the parameters, so the rest is an induction: from any state whatever,
// and for any bits of the masks, if k levels in a row are good, then so is the next. The state
// obeys linear recurrences of low order, so a small k nearly always does. A mask's new bit is a
// fresh variable there, whatever expression the mask is, so a product costs nothing.
#include <algorithm>

#include "core/builder.h"
#include "core/evaluate.h"
#include "prove/conditions/ladder.h"
#include "prove/descent/digits.h"
#include "prove/descent/lower.h"
#include "prove/descent/rules.h"

namespace tfun::prove::conditions {
namespace {

using BddTernary = descent::Ternary<Bdd>;
using BddSummed = descent::Summed<Bdd>;
using BddBalls = std::vector<descent::Ball<Bdd>>;

constexpr Width seed_level = 3;
constexpr Width longest_induction = 6;
/// A condition that has not settled by this width is taken never to.
constexpr Width widest_open_descent = 256;

Bounds bounds_of(const BddTernary& truth) { return {truth.value, truth.value | truth.undecided}; }

class SymbolicDescent {
 public:
  SymbolicDescent(const Program& program, const Question& question)
      : program_(descent::lower(program)),
        plan_(program_),
        question_(question),
        digits_(program_.constants, max_width) {}

  /// `ladder` is kept up to date, for the caller to have if the budget runs out.
  void run(Ladder& ladder) {
    BddBalls balls = seeded(ladder);
    const Width widest = question_.width != all_widths
                             ? question_.width
                             : std::max(widest_open_descent, 2 * digits_.start());
    Bounds parity;
    for (Width level = seed_level + 1, reach = 0; level <= widest; ++level) {
      if (question_.is_answered(ladder) || is_hopeless(ladder)) return;
      if (level >= reach) {
        if (reach != 0 && (ladder.settled = is_inductive(ladder))) return;
        reach = std::min(level < 12 ? 12 : 2 * level, widest + 1);
        load_masks(reach);
      }
      const Verdicts next = step(balls, level, mask_bits(level - 1), mask_bits(level));
      if (level > seed_level + 1) ladder.climb(next.flips & parity);
      parity = next.parity;
    }
  }

 private:
  struct Verdicts {
    /// Of the level before the step, and of the step's own.
    Bounds flips;
    Bounds parity;
  };

  /// The descent has lost track, and later levels would only add necessary conditions.
  static bool is_hopeless(const Ladder& ladder) {
    return ladder.rungs.size() >= 32 && ladder.rungs.back().sure.is_false();
  }

  Verdicts step(BddBalls& balls, Width level, const std::vector<BddTernary>& before,
                const std::vector<BddTernary>& now) const {
    BddTernary flips{Bdd::constant(true), Bdd()};
    BddTernary parity;
    for (descent::Ball<Bdd>& ball : balls) {
      ball.step(level, before, now);
      flips = flips & ball.flips();
      parity = parity ^ ball.parity();
    }
    return {bounds_of(flips),
            question_.property == Property::single_cycle ? bounds_of(parity) : Bounds{}};
  }

  [[nodiscard]] BddSummed seed_of(NodeId id, const Bdd& sum) const {
    if (program_.nodes[id].op == Op::input) return {};
    return {BddTernary::unknown(), {sum, Bdd()}};
  }

  BddBalls seeded(Ladder& ladder) {
    const Program narrow = program_.at(seed_level + 1);
    BddDomain domain(gates_, narrow.width);
    Interpreter interpreter(narrow, domain);
    const std::vector<BddWord> parameters = question_.space.parameter_words(narrow.width);
    const std::size_t count = program_.nodes.size();
    std::vector<BddWord> f;
    low_.assign(4, std::vector<descent::Quarter<Bdd>>(count));
    std::vector<std::vector<BddSummed>> bits(4, std::vector<BddSummed>(count));
    for (unsigned x = 0; x < 16; ++x) {
      const BddWord input = domain.constant(x);
      interpreter.run({&input, 1}, parameters);
      f.push_back(interpreter.output());
      for (NodeId id = 0; id < count && x < 8; ++id) {
        const BddWord& value = interpreter.value(id);
        low_[x % 4][id] = {value[0], value[1]};
        bits[x % 4][id] = seed_of(id, bits[x % 4][id].sum.value ^ value[seed_level]);
      }
    }
    for (Width level = 0; level <= seed_level; ++level) {
      Bdd flips = Bdd::constant(true);
      Bdd sum;
      for (unsigned x = 0; x >> level == 0; ++x) {
        flips = flips & (f[x][level] ^ f[x + (1U << level)][level]);
        sum = sum ^ f[x][level];
      }
      ladder.climb(
          Bounds::exactly(question_.property == Property::single_cycle ? flips & sum : flips));
    }
    BddBalls balls;
    for (unsigned r = 0; r < 4; ++r) balls.emplace_back(plan_, low_[r], bits[r]);
    return balls;
  }

  void load_masks(Width size) {
    if (plan_.masks.empty()) return;
    Builder b = Builder::like(program_);
    std::vector<NodeId> renamed;
    for (NodeId id = 0; id < program_.nodes.size(); ++id)
      renamed.push_back(b.copy(program_, id, renamed));
    std::vector<NodeId> outputs;
    for (const NodeId id : plan_.masks) outputs.push_back(renamed[id]);
    BddDomain domain(gates_, size);
    const BddWord unused(size);
    masks_ = evaluate(b.finish(outputs).at(size), domain, {&unused, 1},
                      question_.space.parameter_words(size));
  }

  [[nodiscard]] std::vector<BddTernary> mask_bits(Width level) const {
    std::vector<BddTernary> bits;
    bits.reserve(masks_.size());
    for (const BddWord& word : masks_) bits.push_back({word[level], Bdd()});
    return bits;
  }

  /// The masks' bits at a level of which only its phase is known, or nothing at all.
  std::vector<BddTernary> any_mask_bits(std::optional<Width> level, int& spare) const {
    std::vector<Bdd> bit(program_.nodes.size());
    for (NodeId id = 0; id < bit.size(); ++id) {
      const Node& node = program_.nodes[id];
      if (plan_.varying[id] || (level && plan_.length[id] <= *level)) continue;
      switch (node.op) {
        case Op::bit_and: bit[id] = bit[node.a] & bit[node.b]; break;
        case Op::bit_or: bit[id] = bit[node.a] | bit[node.b]; break;
        case Op::bit_xor: bit[id] = bit[node.a] ^ bit[node.b]; break;
        default:
          bit[id] = node.op == Op::constant && level ? Bdd::constant(digits_.at(node.index, *level))
                                                     : Bdd::variable(spare++);
      }
    }
    std::vector<BddTernary> bits;
    for (const NodeId id : plan_.masks) bits.push_back({bit[id], Bdd()});
    return bits;
  }

  /// Whether good levels from `first` on can only be followed by a good one.
  bool is_inductive_from(const Bdd& sure, std::optional<Width> first) const {
    int spare = Space::first_spare;
    BddBalls balls;
    for (unsigned r = 0; r < 4; ++r)
      balls.emplace_back(plan_, low_[r], std::vector<BddSummed>(program_.nodes.size()));
    std::vector<BddTernary> before = any_mask_bits(first, spare);
    for (descent::Ball<Bdd>& ball : balls) {
      for (const NodeId id : plan_.moving) {
        ball.state()[id] = seed_of(
            id, question_.property == Property::single_cycle ? Bdd::variable(spare++) : Bdd());
      }
    }
    Bdd assumed = sure;
    for (Width k = 1; k <= longest_induction; ++k) {
      const std::optional<Width> level = first ? std::optional(*first + k) : std::nullopt;
      const std::vector<BddTernary> now = any_mask_bits(level, spare);
      // At level 0 the rules make no use of any node's length.
      const Verdicts next = step(balls, level.value_or(0), before, now);
      const Bounds good = next.flips & next.parity;
      if ((assumed & ~good.sure).is_false()) return true;
      assumed = assumed & good.possible;
      before = now;
    }
    return false;
  }

  [[nodiscard]] bool is_inductive(const Ladder& ladder) const {
    constexpr Width most_phases = 64;
    const Bdd& sure = ladder.rungs.back().sure;
    try {
      if (is_inductive_from(sure, std::nullopt)) return true;
      // The windows of every phase must start where the digits repeat, and end among the rungs.
      const Width first = digits_.start();
      if (digits_.period() == 0 || digits_.period() > most_phases ||
          first + longest_induction >= ladder.rungs.size())
        return false;
      for (Width phase = 0; phase < digits_.period(); ++phase) {
        if (!is_inductive_from(sure, first + phase)) return false;
      }
      return true;
    } catch (const OutOfBudget&) {
      return false;
    }
  }

  Program program_;
  descent::Plan plan_;
  const Question& question_;
  descent::Digits digits_;
  BddGates gates_;
  std::vector<std::vector<descent::Quarter<Bdd>>> low_;
  std::vector<BddWord> masks_;
};

}  // namespace

Ladder ladder_by_descent(const Program& program, const Question& question) {
  Ladder ladder;
  try {
    SymbolicDescent(program, question).run(ladder);
  } catch (const OutOfBudget&) {
    // The rungs so far stand.
  }
  return ladder;
}

}  // namespace tfun::prove::conditions
