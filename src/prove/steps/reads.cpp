#include "prove/steps/reads.h"

#include "core/domains.h"
#include "core/evaluate.h"

namespace tfun::prove::steps {

Integer operand_bits(const Program& program, const Node& node, int position, const Integer& read) {
  const Width n = node.bits;
  const Width top = bit_length(read);
  const Rational* other =
      info(node.op).arity == 2 ? program.constant(position == 0 ? node.b : node.a) : nullptr;
  switch (node.op) {
    case Op::bit_and: return other != nullptr ? Integer(read & residue(*other, top)) : read;
    case Op::bit_or: return other != nullptr ? Integer(read & ~residue(*other, top)) : read;
    case Op::bit_xor: return read;
    case Op::select: return position == 0 ? Integer(1) : read;
    case Op::shl: return read >> node.index;
    case Op::shr: return low_bits(read << node.index, n);
    case Op::sign_extend:
    case Op::sar: {
      const Integer sign = top + node.index > n ? power_of_two(n - 1) : Integer(0);
      return low_bits(read << node.index, n) | sign;
    }
    case Op::rotl: return low_bits(read << (n - node.index), n) | low_bits(read, n) >> node.index;
    case Op::byte_swap:
    case Op::bit_reverse: {
      IntegerDomain domain(n);
      return Semantics(domain).apply(program, node, low_bits(read, n), {}, {});
    }
    default: return mask(info(node.op).is_sized ? n : top);
  }
}

std::vector<Integer> read_parameter_bits(const Program& program) {
  std::vector<Integer> parameters(program.parameters.size());
  if (parameters.empty()) return parameters;
  std::vector<Integer> read(program.nodes.size());
  read[program.outputs.front()] = mask(program.width);
  for (auto id = static_cast<NodeId>(read.size()); id-- > 0; read.pop_back()) {
    const Node& node = program.nodes[id];
    if (read[id] == 0) continue;
    if (node.op == Op::parameter) {
      parameters[node.index] = low_bits(read[id], program.parameter_bits(node.index));
    }
    int position = 0;
    for (const NodeId operand : Operands(node)) {
      read[operand] |= operand_bits(program, node, position++, read[id]);
    }
  }
  return parameters;
}

bool ignores_a_parameter_bit(const Program& program) {
  const std::vector<Integer> read = read_parameter_bits(program);
  for (std::size_t i = 0; i < read.size(); ++i) {
    if (count_ones(read[i]) < program.parameter_bits(i)) return true;
  }
  return false;
}

}  // namespace tfun::prove::steps
