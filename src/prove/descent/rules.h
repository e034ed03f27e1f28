// One level of the descent, over any Boolean algebra.
//
// A T-function is bijective iff, at each level i, bit i of the output flips with bit i of the
// input; it is transitive iff besides bit i is set at an odd number of the x < 2^i (Anashin,
// Khrennikov and Yurova's criteria in algebraic normal form). That sum has 2^i terms, but follows
// from the level below. Fix a ball x = r mod 2^s, let j = i - 1, and pair each x < 2^j with
// x + 2^j. For every node u, u(x + 2^j) - u(x) = 2^j b(x), where b is the normalised van der Put
// coefficient. Call b's two low bits the slope and the bend. Then, point by point,
//
//   bit j of u changes by   slope
//   bit i of u changes by   bend + slope * (bit j of u)
//
// and the sum of the second line over x < 2^j is the parity of level i. Arithmetic is linear in b
// mod 4, with factors that are constant on the ball; bitwise operators are polynomials in the
// bits. Each of these quantities is a Boolean function on the ball, of which only two things are
// kept: its value if it is constant, and its sum. Whatever cannot be had from them is undecided.
#pragma once

#include <span>
#include <vector>

#include "core/program.h"

namespace tfun::prove::descent {

/// 0, 1 or undecided, in each lane of `Bit`. `value` is 0 where undecided.
template <class Bit>
struct Ternary {
  Bit value{};
  Bit undecided{};

  static Ternary unknown() { return {Bit{}, ~Bit{}}; }
  bool operator==(const Ternary&) const = default;

  friend Ternary operator^(const Ternary& a, const Ternary& b) {
    const Bit open = a.undecided | b.undecided;
    return {(a.value ^ b.value) & ~open, open};
  }
  /// 0 times undecided is 0.
  friend Ternary operator&(const Ternary& a, const Ternary& b) {
    return {a.value & b.value, (a.undecided & (b.value | b.undecided)) | (b.undecided & a.value)};
  }
  /// Of two sound answers to one question, whichever is decided.
  friend Ternary either(const Ternary& a, const Ternary& b) {
    return {a.value | b.value, a.undecided & b.undecided};
  }
};

/// A Boolean function on the points of a ball below some power of two, which are even in number.
template <class Bit>
struct Summed {
  /// Undecided unless the function is known to be constant.
  Ternary<Bit> constant{};
  Ternary<Bit> sum{};

  static Summed unknown() { return {Ternary<Bit>::unknown(), Ternary<Bit>::unknown()}; }
  static Summed fixed(const Ternary<Bit>& value) { return {value, {}}; }
  bool operator==(const Summed&) const = default;

  friend Summed operator^(const Summed& a, const Summed& b) {
    return {a.constant ^ b.constant, a.sum ^ b.sum};
  }
  friend Summed operator&(const Summed& a, const Summed& b) {
    // A factor that may vary says nothing of the product's sum, even if the other sum is 0.
    const auto scaled = [](const Ternary<Bit>& factor, const Ternary<Bit>& total) {
      return Ternary<Bit>{factor.value & total.value,
                          factor.undecided | (factor.value & total.undecided)};
    };
    return {a.constant & b.constant, either(scaled(a.constant, b.sum), scaled(b.constant, a.sum))};
  }
  friend Summed operator&(const Bit& factor, const Summed& a) {
    return {{factor & a.constant.value, factor & a.constant.undecided},
            {factor & a.sum.value, factor & a.sum.undecided}};
  }
  friend Summed either(const Summed& a, const Summed& b) {
    return {either(a.constant, b.constant), either(a.sum, b.sum)};
  }
};

/// A number mod 4.
template <class Bit>
struct Quarter {
  Bit low{};
  Bit high{};

  friend Quarter operator*(const Quarter& a, const Quarter& b) {
    return {a.low & b.low, (a.low & b.high) ^ (a.high & b.low)};
  }
  [[nodiscard]] Quarter negated() const { return {low, high ^ low}; }
  [[nodiscard]] Quarter made_odd() const { return {~Bit{}, high}; }
};

/// What the descent needs to know of a program's shape. The program has only add, sub, mul, and,
/// or, xor, ratio, power and shl.
struct Plan {
  explicit Plan(const Program& lowered);

  const Program* program;
  std::vector<bool> varying;
  /// From its length on, a node's bits are 0.
  std::vector<Width> length;
  /// The nodes that do not vary and whose bits matter, since a bitwise operator reads them.
  std::vector<NodeId> masks;
  /// The nodes that vary, in order.
  std::vector<NodeId> moving;
};

template <class Bit>
class Ball {
 public:
  using Fn = Summed<Bit>;

  /// `low` is each node's value mod 4 on the ball. `bits` describes each varying node's bit j on
  /// the points below 2^j, for a j that is at least 3, and larger than s.
  Ball(const Plan& plan, std::vector<Quarter<Bit>> low, std::vector<Fn> bits)
      : plan_(&plan), low_(std::move(low)), bits_(std::move(bits)), next_(bits_.size()) {}

  /// Goes from level - 1 to `level`. `before` and `now` are the bits of the plan's masks at those
  /// two levels, undecided if they are not known.
  void step(Width level, std::span<const Ternary<Bit>> before, std::span<const Ternary<Bit>> now) {
    for (std::size_t k = 0; k < plan_->masks.size(); ++k) {
      const NodeId id = plan_->masks[k];
      bits_[id] = Fn::fixed(before[k]);
      next_[id].ahead = next_[id].bit = Fn::fixed(now[k]);
    }
    for (const NodeId id : plan_->moving) next_[id] = advance(id, level);
    for (const NodeId id : plan_->moving) bits_[id] = next_[id].bit;
  }

  /// Whether the output's bit flips with the input's, at the level before the last step.
  [[nodiscard]] Ternary<Bit> flips() const { return next_[output()].slope.constant; }
  /// The sum of the output's bit over the ball, at the level of the last step.
  [[nodiscard]] Ternary<Bit> parity() const {
    return plan_->varying[output()] ? bits_[output()].sum : Ternary<Bit>{};
  }
  /// All that the next step depends on, besides the masks.
  [[nodiscard]] const std::vector<Fn>& state() const { return bits_; }
  std::vector<Fn>& state() { return bits_; }

 private:
  /// A node at level i. All but `bit` are functions on the points below 2^j.
  struct Step {
    Fn slope{};
    Fn bend{};
    /// Bit i, and how it changes from x to x + 2^j.
    Fn ahead = Fn::unknown();
    Fn change{};
    /// Bit i, on the points below 2^i.
    Fn bit{};
  };

  [[nodiscard]] NodeId output() const { return plan_->program->outputs[0]; }

  Step advance(NodeId id, Width level) const {
    const Node& node = plan_->program->nodes[id];
    if (node.op == Op::input) return {.slope = Fn::fixed({~Bit{}, Bit{}}), .ahead = {}};
    if (level > plan_->length[id]) return {.ahead = {}};
    const bool is_bitwise =
        node.op == Op::bit_and || node.op == Op::bit_or || node.op == Op::bit_xor;
    Step step = is_bitwise ? bitwise(node) : arithmetic(node, id);
    if (level == plan_->length[id]) step.ahead = step.change = step.bit = {};
    // Whichever of the bend and the change was worked out gives the other.
    const Fn carry = step.slope & bits_[id];
    step.change = either(step.change, step.bend ^ carry);
    step.bit.sum = step.change.sum = either(step.bit.sum, step.change.sum);
    step.bend = either(step.bend, step.change ^ carry);
    return step;
  }

  Step arithmetic(const Node& node, NodeId id) const {
    const Quarter<Bit> one{~Bit{}, Bit{}};
    const Quarter<Bit> zero{};
    const Quarter<Bit>& a = low_[node.a];
    const Quarter<Bit>& b = low_[node.b];
    switch (node.op) {
      case Op::add: return linear(one, node.a, one, node.b);
      case Op::sub: return linear(one, node.a, one.negated(), node.b);
      case Op::mul: return linear(b, node.a, a, node.b);
      // An odd number is its own inverse mod 4, and raised to 2^j it is 1 mod 2^(j+2).
      case Op::ratio:
        return linear(b.made_odd(), node.a, (low_[id] * b.made_odd()).negated(), node.b);
      case Op::power: return linear(b * low_[id] * a.made_odd(), node.a, zero, node.b);
      default: break;
    }
    Step step = linear(node.index == 1 ? Quarter<Bit>{Bit{}, ~Bit{}} : zero, node.a, zero, node.a);
    if (node.index == 1) step.ahead = bits_[node.a];
    // Shifted so far, bit i does not depend on bit j - 1 of x, so its values come in pairs.
    if (node.index >= 3) step.ahead.sum = {};
    return step;
  }

  /// The node whose coefficient b is ka * b(a) + kb * b(b), mod 4.
  Step linear(const Quarter<Bit>& ka, NodeId a, const Quarter<Bit>& kb, NodeId b) const {
    const Step& left = next_[a];
    const Step& right = next_[b];
    const Fn first = ka.low & left.slope;
    const Fn second = kb.low & right.slope;
    return {.slope = first ^ second,
            .bend = (ka.low & left.bend) ^ (ka.high & left.slope) ^ (kb.low & right.bend) ^
                    (kb.high & right.slope) ^ (first & second),
            .change = Fn::unknown(),
            .bit = Fn::unknown()};
  }

  Step bitwise(const Node& node) const {
    const Step& a = next_[node.a];
    const Step& b = next_[node.b];
    if (node.op == Op::bit_xor) {
      return {a.slope ^ b.slope, Fn::unknown(), a.ahead ^ b.ahead, a.change ^ b.change,
              a.bit ^ b.bit};
    }
    // OR is AND with its operands and its result complemented.
    const Fn flip = Fn::fixed({node.op == Op::bit_or ? ~Bit{} : Bit{}, Bit{}});
    return {change_of_product(bits_[node.a] ^ flip, a.slope, bits_[node.b] ^ flip, b.slope),
            Fn::unknown(), ((a.ahead ^ flip) & (b.ahead ^ flip)) ^ flip,
            change_of_product(a.ahead ^ flip, a.change, b.ahead ^ flip, b.change),
            ((a.bit ^ flip) & (b.bit ^ flip)) ^ flip};
  }

  /// (p + dp)(q + dq) + pq, grouped both ways, since either may be the one that is decided.
  static Fn change_of_product(const Fn& p, const Fn& dp, const Fn& q, const Fn& dq) {
    return either((dp & q) ^ (dq & (p ^ dp)), (dq & p) ^ (dp & (q ^ dq)));
  }

  const Plan* plan_;
  std::vector<Quarter<Bit>> low_;
  std::vector<Fn> bits_;
  std::vector<Step> next_;
};

}  // namespace tfun::prove::descent
