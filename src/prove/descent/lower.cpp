#include "prove/descent/lower.h"

#include "core/domains.h"
#include "core/evaluate.h"
#include "core/facts.h"
#include "core/rebuild.h"
#include "core/simplify.h"
#include "prove/descent/rules.h"

namespace tfun::prove::descent {
namespace {

NodeId lowered_node(Builder& b, const Node& node) {
  if (node.op == Op::select) {
    const NodeId flag = b.truncate(node.a, 1);
    return b.add(node.c, b.mul(flag, b.sub(node.b, node.c)));
  }
  if (node.op == Op::sign_extend) {
    const NodeId top = b.constant(power_of_two(node.bits - 1));
    return b.sub(b.bit_xor(b.truncate(node.a, node.bits), top), top);
  }
  const Rational* factor = node.op == Op::mul ? b.program().constant(node.b) : nullptr;
  if (factor != nullptr && factor->get_den() == 1 && mpz_popcount(factor->get_num_mpz_t()) == 1) {
    return b.shl(node.a, trailing_zeros(factor->get_num()));
  }
  return b.add_node(node);
}

Builder builder_at_all_widths(const Program& model) {
  Builder builder = Builder::like(model);
  builder.header().width = all_widths;
  return builder;
}

}  // namespace

Program lower(const Program& program) {
  Builder b = builder_at_all_widths(program);
  return rebuild(program, b, [&](NodeId id, std::span<const NodeId> renamed) {
    const Node& node = program.nodes[id];
    if (info(node.op).arity == 0) return b.copy(program, id, renamed);
    return lowered_node(b, with_operands(node, renamed));
  });
}

Program lower_on_ball(const Program& program, std::uint64_t r, Width bits) {
  const Program narrow = program.at(bits);
  WordDomain domain(bits);
  Interpreter at_centre(narrow, domain);
  at_centre.run({&r, 1});
  const std::vector<Facts> facts = facts_of(program.at(all_widths));
  Builder b = builder_at_all_widths(program);
  return lower(simplify(rebuild(program, b, [&](NodeId id, std::span<const NodeId> renamed) {
    const Node& node = program.nodes[id];
    if (facts[id].length <= bits) return b.constant(Integer(at_centre.value(id)));
    if (node.op == Op::select) return renamed[(at_centre.value(node.a) & 1) != 0 ? node.b : node.c];
    return b.copy(program, id, renamed);
  })));
}

Plan::Plan(const Program& lowered) : program(&lowered), varying(lowered.varying()) {
  for (const Facts& facts : facts_of(lowered)) length.push_back(facts.length);
  std::vector<bool> is_mask(varying.size());
  for (NodeId id = 0; id < varying.size(); ++id) {
    if (!varying[id]) continue;
    moving.push_back(id);
    const Node& node = lowered.nodes[id];
    if (node.op != Op::bit_and && node.op != Op::bit_or && node.op != Op::bit_xor) continue;
    for (const NodeId operand : Operands(node)) {
      if (!varying[operand] && !is_mask[operand]) masks.push_back(operand);
      is_mask[operand] = true;
    }
  }
}

}  // namespace tfun::prove::descent
