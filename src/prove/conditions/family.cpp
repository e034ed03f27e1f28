// A family of mixers is taken apart until its pieces are T-functions or have no parameter left: a
// chain is a permutation where each step is, and a shift by a parameter is one case an amount.
#include "prove/conditions/family.h"

#include <algorithm>

#include "core/evaluate.h"
#include "core/facts.h"
#include "core/rebuild.h"
#include "core/simplify.h"
#include "prove/chain.h"
#include "prove/chooser.h"
#include "prove/techniques.h"

namespace tfun::prove::conditions {
namespace {

/// Cases within cases: each multiplies the work by the width.
constexpr int most_nested_cases = 4;
constexpr Width most_enumerated_parameter_bits = 18;

/// The parameters that the outputs read.
std::vector<std::size_t> used_parameters(const Program& program) {
  std::vector<std::size_t> used;
  for (const Node& node : program.nodes) {
    if (node.op == Op::parameter) used.push_back(node.index);
  }
  return used;
}

class FamilySolver {
 public:
  FamilySolver(const Space& space, const Budget& budget) : space_(space), budget_(budget) {}

  Bounds solve(const Program& program, Property property, int depth) {
    Bounds bounds = Bounds::unknown();
    const auto settles = [&](auto technique) {
      try {
        if (!budget_.exhausted()) bounds = bounds.tightened(technique());
      } catch (const OutOfBudget&) {
        // Another technique may still fit.
      }
      budget_.throw_if_interrupted();
      return bounds.is_exact();
    };
    if (used_parameters(program).empty()) return without_parameters(program, property);
    if (program.is_t_by_syntax())
      return best_ladder(program, {space_, property, program.width}).at(program.width);
    const bool is_cycle = property == Property::single_cycle;
    if (is_cycle && settles([&] { return Bounds{Bdd(), ~fixes_zero(program)}; })) return bounds;
    if (is_cycle && settles([&] {
          return Bounds{Bdd(), solve(program, Property::permutation, depth).possible};
        }))
      return bounds;
    if (!is_cycle && settles([&] { return by_steps(program, depth); })) return bounds;
    if (depth < most_nested_cases && settles([&] { return by_amounts(program, property, depth); }))
      return bounds;
    if (!is_cycle && settles([&] { return for_all_at_once(program); })) return bounds;
    if (!is_cycle && settles([&] { return by_miter(program); })) return bounds;
    settles([&] { return by_enumeration(program, property, bounds.possible & ~bounds.sure); });
    return bounds;
  }

 private:
  Bounds without_parameters(Program program, Property property) {
    program.parameters.clear();
    const Report report =
        choose(program, {.only = property}, budget_.slice(budget_.seconds_left() / 4));
    if (report[property].verdict == Verdict::unknown) return Bounds::unknown();
    return Bounds::exactly(Bdd::constant(report[property].proved()));
  }

  BddWord output_at(const Program& program, BddWord x) {
    BddDomain domain(gates_, program.carrier());
    x.resize(domain.bits());
    return evaluate(program, domain, {&x, 1}, space_.parameter_words(domain.bits()))[0];
  }

  Bdd fixes_zero(const Program& program) {
    Bdd moved;
    for (const Bdd& bit : output_at(program, {})) moved = moved | bit;
    return ~moved;
  }

  Bounds by_steps(const Program& program, int depth) {
    Chain chain(program);
    const std::vector<Width> demand = demanded_bits(program);
    const std::vector<Facts> facts = facts_of(program);
    // Where later steps read more than a word, the steps before may lose what those keep.
    std::vector<NodeId> cuts = chain.waists();
    std::erase_if(
        cuts, [&](NodeId id) { return std::min(demand[id], facts[id].length) > program.width; });
    if (cuts.size() <= 2) return Bounds::unknown();
    Bounds bounds;
    for (std::size_t k = 1; k < cuts.size() && !bounds.possible.is_false(); ++k) {
      bounds = bounds & solve(simplest_form(chain.between(cuts[k - 1], cuts[k])),
                              Property::permutation, depth);
    }
    return bounds;
  }

  Bounds by_amounts(const Program& program, Property property, int depth) {
    const std::vector<bool> varying = program.varying();
    const auto shift =
        std::find_if(program.nodes.begin(), program.nodes.end(), [&](const Node& node) {
          return node.op >= Op::shl_by && node.op <= Op::rotl_by && !varying[node.b];
        });
    if (shift == program.nodes.end()) return Bounds::unknown();
    const auto shift_id = static_cast<NodeId>(shift - program.nodes.begin());
    const Width n = shift->bits;
    const BddWord amount = amount_of(program, *shift);
    BddDomain domain(gates_, static_cast<Width>(amount.size()));
    Bounds bounds{Bdd(), Bdd()};
    Bdd remaining = Bdd::constant(true);
    // Every amount from n on does what n does.
    for (Width value = 0; value <= n && !remaining.is_false(); ++value) {
      const Bdd here = value == n ? remaining : domain.equal(amount, domain.constant(value))[0];
      remaining = remaining & ~here;
      if (here.is_false()) continue;
      Builder b = Builder::like(program);
      const Program fixed = rebuild(program, b, [&](NodeId id, std::span<const NodeId> renamed) {
        const Node& node = program.nodes[id];
        const bool same_amount = node.op == shift->op && node.b == shift->b && node.bits == n;
        if (id != shift_id && !same_amount) return b.copy(program, id, renamed);
        return b.binary(node.op, renamed[node.a], b.number(value), n);
      });
      const Bounds part = solve(simplest_form(fixed), property, depth + 1);
      bounds = {bounds.sure | (here & part.sure), bounds.possible | (here & part.possible)};
    }
    return bounds;
  }

  /// A shift's count, or a rotation's mod its size.
  BddWord amount_of(const Program& program, const Node& shift) {
    Builder b = Builder::like(program);
    std::vector<NodeId> renamed;
    for (NodeId id = 0; id <= shift.b; ++id) renamed.push_back(b.copy(program, id, renamed));
    NodeId amount = b.truncate(renamed.back(), shift.bits);
    if (shift.op == Op::rotl_by)
      amount = b.binary(Op::rem, amount, b.number(shift.bits), shift.bits);
    if (shift.op == Op::rotl_by && shift.bits == 1) amount = b.number(0);
    // The parameters keep their own sizes, whatever size the amount is computed in.
    for (std::size_t k = 0; k < space_.parameter_count(); ++k)
      b.header().parameters[k].bits = space_.bits(k);
    return output_at(simplify(b.finish(amount).at(std::max(program.width, shift.bits))), {});
  }

  Bounds for_all_at_once(const Program& program) {
    const bool proved =
        permutation_by_steps(program, budget_.slice(budget_.seconds_left() / 8)).proved();
    return proved ? Bounds{} : Bounds::unknown();
  }

  /// Small where each output bit reads only inputs' bits that are near one another.
  Bounds by_miter(const Program& program) {
    const Width width = program.width;
    const BddWord x = space_.word(space_.input(0), width);
    const BddWord y = space_.word(space_.input(1), width);
    const BddWord fx = output_at(program, x);
    const BddWord fy = output_at(program, y);
    BddDomain domain(gates_, width);
    const Bdd collision = ~domain.equal(x, y)[0] & domain.equal(fx, fy)[0];
    return Bounds::exactly(~collision.for_some(space_.variables(space_.input(0), width) &
                                               space_.variables(space_.input(1), width)));
  }

  Bounds by_enumeration(const Program& program, Property property, const Bdd& open) {
    const std::vector<std::size_t> used = used_parameters(program);
    Width total_bits = 0;
    for (const std::size_t k : used) total_bits += space_.bits(k);
    Bounds bounds = Bounds::unknown();
    if (total_bits > most_enumerated_parameter_bits) return bounds;
    const Session unhurried;
    for (std::uint64_t code = 0; code >> total_bits == 0 && !budget_.exhausted(); ++code) {
      Assignment values;
      Bdd here = Bdd::constant(true);
      std::uint64_t rest = code;
      for (const std::size_t k : used) {
        const Integer& value = values[space_.name(k)] = rest & mask64(space_.bits(k));
        rest >>= space_.bits(k);
        here = here & space_.equals(k, value, space_.bits(k));
      }
      if ((here & open).is_false()) continue;
      const Bounds one =
          without_parameters(simplest_form(bind_parameters(program, values)), property);
      bounds = bounds.tightened({here & one.sure, ~here | one.possible});
    }
    return bounds;
  }

  const Space& space_;
  const Budget& budget_;
  BddGates gates_;
};

}  // namespace

Bounds solve_family(const Program& program, const Space& space, Property property,
                    const Budget& budget) {
  return FamilySolver(space, budget).solve(program, property, 0);
}

}  // namespace tfun::prove::conditions
