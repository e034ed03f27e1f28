// Changes are tried in order of size. A fault in the low bits depends on the constants mod 16, so
// every small change is tried. A fault higher up nearly always comes from a mask's bit there.
#include "prove/repair.h"

#include <algorithm>
#include <bit>

#include "core/domains.h"
#include "core/evaluate.h"
#include "core/rebuild.h"
#include "core/simplify.h"
#include "prove/descent.h"

namespace tfun::prove {
namespace {

constexpr std::size_t max_repaired_nodes = 200;
constexpr std::size_t max_repaired_constants = 24;
constexpr Width low_fault_bits = 4;
constexpr double seconds_for_repair = 0.2;

/// An operand that is an integer. Two uses of one value are two constants to whoever wrote them.
struct ConstantUse {
  NodeId user;
  NodeId Node::*operand;
  Integer value;
};

std::vector<ConstantUse> constant_uses(const Program& program) {
  std::vector<ConstantUse> uses;
  for (NodeId id = 0; id < program.nodes.size(); ++id) {
    const Node& node = program.nodes[id];
    if (info(node.op).arity != 2 || !info(node.op).is_t) continue;
    for (const auto operand : {&Node::a, &Node::b}) {
      const Rational* value = program.constant(node.*operand);
      if (value == nullptr || value->get_den() != 1) continue;
      // These three are how a cast, a NOT and a negation are written.
      const bool is_cast = node.op == Op::bit_and && bit_length(value->get_num()) % 8 == 0 &&
                           *value == mask(bit_length(value->get_num()));
      const bool is_spelling = is_cast || (node.op == Op::bit_xor && *value == -1) ||
                               (node.op == Op::sub && *value == 0);
      if (!is_spelling) uses.push_back({id, operand, value->get_num()});
    }
  }
  return uses;
}

/// With a new value for the constant; or, without one, a parameter in its place.
Program with_use_replaced(const Program& program, const ConstantUse& use,
                          const std::optional<Integer>& value) {
  Builder b = Builder::like(program);
  return rebuild(program, b, [&](NodeId id, std::span<const NodeId> renamed) {
    if (id != use.user) return b.copy(program, id, renamed);
    Node node = with_operands(program.nodes[id], renamed);
    node.*use.operand = value ? b.constant(*value) : b.parameter("constant");
    return b.add_node(node);
  });
}

bool is_proved_quickly(const Program& written, Property property, const Budget& budget) {
  const Program program = simplest_form(written);
  if (!program.is_t_by_syntax()) {
    return property == Property::permutation && permutation_by_steps(program, budget).proved();
  }
  const Descent descent = descend(program, budget);
  const Levels& levels = property == Property::permutation ? descent.bijective : descent.transitive;
  return levels.proved >= (program.width == all_widths ? every_level : program.width);
}

/// Bit r says whether the low bits have the property when the constant is r mod 16. Nearly every
/// candidate fails there, where it is cheapest to see.
unsigned promising_residues(const Program& written, const ConstantUse& use, Property property) {
  constexpr unsigned size = 1U << low_fault_bits;
  const Program family = with_use_replaced(written, use, std::nullopt).at(low_fault_bits);
  const bool is_wider = written.width == all_widths || written.width >= low_fault_bits;
  if (!is_wider || !family.is_t_by_syntax() || family.carrier() > 64) return mask64(size);
  WordDomain domain(family.carrier());
  Interpreter f(family, domain);
  unsigned promising = 0;
  for (std::uint64_t residue = 0; residue < size; ++residue) {
    unsigned seen = 0;
    std::uint64_t x = 0;
    for (unsigned step = 1; step <= size && std::popcount(seen) + 1U == step; ++step) {
      f.run({&x, 1}, {&residue, 1});
      seen |= 1U << f.output();
      x = property == Property::permutation ? step : f.output();
    }
    if (seen == mask64(size)) promising |= 1U << residue;
  }
  return promising;
}

struct Change {
  const ConstantUse* use;
  Integer value;
};

/// The values that might mend a fault at this level; without one, the function is no T-function.
std::vector<Integer> values_to_try(const Integer& value, std::optional<Width> fault) {
  std::vector<Integer> values;
  const bool is_low = fault && *fault < 2 * low_fault_bits;
  for (long step = 1; step <= (is_low ? 1L << low_fault_bits : 1); ++step) {
    // Whoever wrote a small constant wants to keep it, and a 0 would only remove its step.
    for (const Integer& near : {Integer(value + step), Integer(value - step)}) {
      if (value == 0 || sgn(near) == sgn(value)) values.push_back(near);
    }
  }
  if (!fault || *fault < low_fault_bits) return values;
  // A mask may do harm at every level from here on.
  values.emplace_back(0);
  // The nearest on each side that differ in the bit at fault or the one below, and that bit alone.
  for (const Width bit : {*fault - 1, *fault}) {
    const Integer base = value - low_bits(value, bit);
    for (const Integer& far : {Integer(base - 1), Integer(base + power_of_two(bit)),
                               Integer(value ^ power_of_two(bit))}) {
      if ((far < 0) == (value < 0) && std::find(values.begin(), values.end(), far) == values.end())
        values.push_back(far);
    }
  }
  return values;
}

}  // namespace

std::optional<Program> repair(const Program& written, Property property, const Finding& refutation,
                              const Budget& budget) {
  if (written.nodes.size() > max_repaired_nodes || !written.parameters.empty() ||
      !written.tables.empty())
    return std::nullopt;
  const std::vector<ConstantUse> uses = constant_uses(written);
  const std::optional<Width> fault = refutation.holds_up_to;
  if (uses.size() > max_repaired_constants || (!fault && property == Property::single_cycle))
    return std::nullopt;
  std::vector<Change> changes;
  for (const ConstantUse& use : uses) {
    const unsigned promising = promising_residues(written, use, property);
    for (const Integer& value : values_to_try(use.value, fault)) {
      if ((promising >> (low64(value) & mask64(low_fault_bits)) & 1) != 0)
        changes.push_back({&use, value});
    }
  }
  std::stable_sort(changes.begin(), changes.end(), [](const Change& a, const Change& b) {
    return abs(a.value - a.use->value) < abs(b.value - b.use->value);
  });
  const Budget moment = budget.slice(seconds_for_repair);
  for (const Change& change : changes) {
    if (moment.exhausted()) break;
    Program changed = with_use_replaced(written, *change.use, change.value);
    if (is_proved_quickly(changed, property, moment)) return changed;
  }
  return std::nullopt;
}

}  // namespace tfun::prove
