// Without a product of two varying values, a T-function is a finite automaton: it reads x from the
// low bit up, and all that it remembers is one carry for each sum and each constant factor. A level
// flips iff it does in every state that is reachable, and its parity is a sum over the states that
// an odd number of inputs reach. Both sets follow from those of the level below.
#include <algorithm>
#include <map>

#include "prove/descent/digits.h"
#include "prove/descent/lower.h"
#include "prove/descent/parts.h"

namespace tfun::prove::descent {
namespace {

/// Operations on carries, and states at one level: some tens of milliseconds in all.
constexpr std::size_t max_carry_work = 8'000'000;
constexpr std::size_t max_carry_states = 1 << 14;
/// A larger factor has more carries than that.
constexpr Width max_factor_bits = 14;

/// q * u = ka * a + kb * b, with q odd; or a bitwise operator, or a leaf.
struct CarryCell {
  Op op = Op::add;
  NodeId a = 0;
  NodeId b = 0;
  std::int32_t ka = 1;
  std::int32_t kb = 0;
  std::int32_t q = 1;
};

std::optional<CarryCell> scaling_cell(NodeId operand, const Rational& factor) {
  if (std::max(bit_length(factor.get_num()), bit_length(factor.get_den())) > max_factor_bits) {
    return std::nullopt;
  }
  return CarryCell{.a = operand,
                   .ka = static_cast<std::int32_t>(factor.get_num().get_si()),
                   .q = static_cast<std::int32_t>(factor.get_den().get_si())};
}

std::optional<CarryCell> cell_of(const Program& program, const Node& node) {
  const Rational* left = program.constant(node.a);
  const Rational* right = program.constant(node.b);
  switch (node.op) {
    case Op::add: return CarryCell{.a = node.a, .b = node.b, .kb = 1};
    case Op::sub: return CarryCell{.a = node.a, .b = node.b, .kb = -1};
    case Op::shl: return scaling_cell(node.a, Rational(power_of_two(node.index)));
    case Op::mul:
      if (right != nullptr) return scaling_cell(node.a, *right);
      return left != nullptr ? scaling_cell(node.b, *left) : std::nullopt;
    case Op::ratio:
      if (right == nullptr || !bit_at(right->get_num(), 0)) return std::nullopt;
      return scaling_cell(node.a, 1 / *right);
    case Op::power: return std::nullopt;
    case Op::constant: return CarryCell{.op = node.op, .a = node.index};
    default: return CarryCell{.op = node.op, .a = node.a, .b = node.b};
  }
}

class CarryAutomaton {
 public:
  using Carries = std::vector<std::int32_t>;

  CarryAutomaton(std::vector<CarryCell> cells, NodeId output, const Digits& digits)
      : cells_(std::move(cells)), output_(output), digits_(digits), bits_(cells_.size()) {}

  [[nodiscard]] Carries start() const {
    const auto has_carry = [](const CarryCell& cell) { return cell.op == Op::add; };
    return Carries(std::count_if(cells_.begin(), cells_.end(), has_carry));
  }

  /// Reads one bit of x, and returns the output's.
  bool read(Carries& carries, bool x, Width level) {
    auto carry = carries.begin();
    for (std::size_t id = 0; id < cells_.size(); ++id) {
      const CarryCell& cell = cells_[id];
      switch (cell.op) {
        case Op::input: bits_[id] = x ? 1 : 0; break;
        case Op::constant: bits_[id] = digits_.at(cell.a, level) ? 1 : 0; break;
        case Op::bit_and: bits_[id] = bits_[cell.a] & bits_[cell.b]; break;
        case Op::bit_or: bits_[id] = bits_[cell.a] | bits_[cell.b]; break;
        case Op::bit_xor: bits_[id] = bits_[cell.a] ^ bits_[cell.b]; break;
        default: {
          const std::int32_t total = *carry + cell.ka * bits_[cell.a] + cell.kb * bits_[cell.b];
          bits_[id] = total & 1;
          *carry++ = (total - cell.q * bits_[id]) / 2;
        }
      }
    }
    return bits_[output_] != 0;
  }

 private:
  std::vector<CarryCell> cells_;
  NodeId output_;
  const Digits& digits_;
  std::vector<std::int32_t> bits_;
};

struct Arrivals {
  bool odd = false;
  /// One input that leads here. It is no part of the state.
  Integer x{};

  bool operator==(const Arrivals& other) const { return odd == other.odd; }
};

}  // namespace

Profile by_automaton(const Program& program, Width width, const Budget& budget) {
  const Program lowered = lower(program);
  std::vector<CarryCell> cells;
  for (const Node& node : lowered.nodes) {
    const std::optional<CarryCell> cell = cell_of(lowered, node);
    if (!cell) return {};
    cells.push_back(*cell);
  }
  const Width horizon = width == all_widths ? last_level : width;
  const Digits digits(lowered.constants, horizon);
  CarryAutomaton automaton(cells, lowered.outputs[0], digits);

  using States = std::map<CarryAutomaton::Carries, Arrivals>;
  States states{{automaton.start(), {.odd = true}}};
  Repetition<States> repetition(digits.start(), digits.period());
  Profile profile;
  std::size_t work = 0;
  for (Width level = 0; level < horizon; ++level) {
    if (const auto period = repetition.found(level, [&] { return states; })) {
      profile.period = *period;
      break;
    }
    // A state costs about as much to file away as fifty cells do to run.
    work += 2 * states.size() * (cells.size() + 50);
    if (states.size() > max_carry_states || work > max_carry_work || budget.exhausted()) break;
    States next;
    bool odd = false;
    for (const auto& [carries, arrivals] : states) {
      std::array<bool, 2> outputs{};
      for (const bool bit : {false, true}) {
        CarryAutomaton::Carries after = carries;
        outputs.at(bit ? 1 : 0) = automaton.read(after, bit, level);
        const auto [entry, is_new] = next.try_emplace(std::move(after));
        entry->second.odd = entry->second.odd != arrivals.odd;
        if (is_new) entry->second.x = bit ? Integer(arrivals.x + power_of_two(level)) : arrivals.x;
      }
      if (outputs[0] == outputs[1]) {
        profile.levels.push_back({.flips = Truth::no});
        profile.stuck = {level, arrivals.x, level};
        return profile;
      }
      odd = odd != (arrivals.odd && outputs[0]);
    }
    profile.levels.push_back({Truth::yes, truth(odd)});
    states = std::move(next);
  }
  return profile;
}

}  // namespace tfun::prove::descent
