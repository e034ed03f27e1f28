// A fault in the low bits is mended, if at all, by a small change, and those are tried in order of
// size. For a fault higher up each constant in turn becomes a parameter, and is solved for.
#include "prove/repair.h"

#include "core/rebuild.h"
#include "core/simplify.h"
#include "prove/conditions/conditions.h"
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
  // Nearly every candidate fails in the low bits, where it is cheapest to see.
  for (const Width width : {low_fault_bits, program.width}) {
    if (program.width != all_widths && width > program.width) continue;
    const Descent descent = descend(program.at(width), budget);
    const Levels& levels =
        property == Property::permutation ? descent.bijective : descent.transitive;
    if (levels.proved < (width == all_widths ? every_level : width)) return false;
  }
  return true;
}

std::optional<Program> by_small_changes(const Program& written,
                                        const std::vector<ConstantUse>& uses, Property property,
                                        long most, const Budget& budget) {
  for (long distance = 1; distance <= most; ++distance) {
    for (const long change : {distance, -distance}) {
      for (const ConstantUse& use : uses) {
        if (budget.exhausted()) return std::nullopt;
        const Integer value = use.value + change;
        // Whoever wrote a constant wants to keep it, and a 0 would only remove its step.
        if (sgn(value) != sgn(use.value) && use.value != 0) continue;
        Program changed = with_use_replaced(written, use, value);
        if (is_proved_quickly(changed, property, budget)) return changed;
      }
    }
  }
  return std::nullopt;
}

std::optional<Program> by_solving(const Program& written, const std::vector<ConstantUse>& uses,
                                  Property property, const Budget& budget) {
  std::optional<Program> best;
  Integer least_change;
  for (const ConstantUse& use : uses) {
    const Program family = simplest_form(with_use_replaced(written, use, std::nullopt));
    if (!family.is_t_by_syntax() || use.value < 0 ||
        (family.width != all_widths && bit_length(use.value) > family.width))
      continue;
    const std::optional<Integer> value = nearest_value(family, property, use.value, budget);
    if (!value || (best && abs(*value - use.value) >= least_change)) continue;
    Program changed = with_use_replaced(written, use, value);
    if (!is_proved_quickly(changed, property, budget)) continue;
    least_change = abs(*value - use.value);
    best = std::move(changed);
  }
  return best;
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
  const Budget moment = budget.slice(seconds_for_repair);
  try {
    if (fault.value_or(0) >= low_fault_bits) return by_solving(written, uses, property, moment);
    return by_small_changes(written, uses, property, fault ? 1L << low_fault_bits : 1, moment);
  } catch (const OutOfBudget&) {
    return std::nullopt;
  }
}

}  // namespace tfun::prove
