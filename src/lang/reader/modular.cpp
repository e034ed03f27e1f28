#include "lang/reader/modular.h"

#include "core/builder.h"
#include "lang/reader/facts.h"

namespace tfun::lang::reader {
namespace {

/// Whether the node is congruent to its first operand.
bool is_transparent(const Program& program, Facts& facts, const Node& node,
                    const Integer& modulus) {
  if (node.op == Op::sign_extend) return facts.fits(node.a, node.bits, true);
  const Rational* second = info(node.op).arity == 2 ? program.constant(node.b) : nullptr;
  if (second == nullptr || *second <= 0) return false;
  const Integer& value = second->get_num();
  if (node.op == Op::bit_and)
    return value == mask(bit_length(value)) && facts.fits(node.a, bit_length(value));
  if (node.op != Op::rem && node.op != Op::rem_signed) return false;
  const Width bits = node.bits - (node.op == Op::rem_signed ? 1 : 0);
  return value % modulus == 0 && facts.fits(node.a, bits) && facts.fits(node.b, bits);
}

}  // namespace

std::optional<Program> as_modular(const Program& program, const Integer& modulus) {
  if (modulus > power_of_two(program.width)) return std::nullopt;
  Facts facts(program, modulus);
  Builder builder = Builder::like(program);
  builder.header().width = all_widths;
  builder.header().result_bits = 0;
  builder.header().modulus = modulus;
  std::vector<NodeId> renamed(program.nodes.size());
  for (NodeId id = 0; id < renamed.size(); ++id) {
    const Node& node = program.nodes[id];
    if (node.op <= Op::mul || node.op == Op::shl) {
      renamed[id] = builder.copy(program, id, renamed);
    } else if (is_transparent(program, facts, node, modulus)) {
      renamed[id] = renamed[node.a];
    } else {
      return std::nullopt;
    }
  }
  std::vector<NodeId> outputs;
  for (const NodeId output : program.outputs) {
    if (!facts.fits(output, program.result_bits != 0 ? program.result_bits : program.width))
      return std::nullopt;
    outputs.push_back(renamed[output]);
  }
  return builder.finish(outputs);
}

}  // namespace tfun::lang::reader
