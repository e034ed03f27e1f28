#include "prove/sat/generic_level.h"

#include <algorithm>
#include <stdexcept>

#include "core/evaluate.h"
#include "prove/bit_blaster.h"

namespace tfun::prove::sat {
namespace {

constexpr Width longest_period = 4096;

/// Bit 0 of each node, exactly.
Wires lowest_bits(Circuit& circuit, const Program& program) {
  const auto fresh = [&](std::size_t count) {
    std::vector<Wires> words(count);
    for (Wires& word : words) word = circuit.variables(1, 0);
    return words;
  };
  const Program one_bit = program.at(1);
  BitBlaster<Circuit> domain(circuit, 1);
  Interpreter<BitBlaster<Circuit>> interpreter(one_bit, domain);
  interpreter.run(fresh(program.inputs.size()), fresh(program.parameters.size()));
  Wires bits(program.nodes.size());
  for (NodeId id = 0; id < bits.size(); ++id) bits[id] = interpreter.value(id).front();
  return bits;
}

}  // namespace

bool GenericLevel::describes(const Program& program) {
  return std::all_of(program.nodes.begin(), program.nodes.end(),
                     [](const Node& node) { return info(node.op).is_t; });
}

GenericLevel::GenericLevel(Circuit& circuit, const Program& program)
    : circuit_(circuit), inputs_(circuit.variables(program.inputs.size(), input_rank)) {
  const Wires lowest = lowest_bits(circuit, program);
  Wires current;
  for (NodeId id = 0; id < lowest.size(); ++id) {
    current.push_back(bit_of(program, id, lowest, current));
  }
  for (const NodeId output : program.outputs) outputs_.push_back(current[output]);
}

Wire GenericLevel::trait(const Rational& bits) {
  // 0, 1, -1 and -2 have the same bit at every level but the lowest.
  if (bits.get_den() == 1 && bits >= -2 && bits <= 1) return Circuit::constant(bits < 0);
  traits_.push_back({circuit_.variable(0), bits});
  return traits_.back().wire;
}

Wire GenericLevel::bit_of(const Program& program, NodeId id, const Wires& lowest,
                          const Wires& current) {
  Circuit& c = circuit_;
  const Node& node = program.nodes[id];
  if (node.op == Op::input) return inputs_[node.index];
  if (node.op == Op::constant) return trait(*program.constant(id));
  if (node.op == Op::parameter) {
    const Width size = program.parameters[node.index].bits;
    const Wire inside = size == 0 ? always : trait(Rational(mask(size)));
    return c.bit_and(inside, c.variable(0));
  }
  const Wire a = current[node.a];
  const Wire b = current[node.b];
  const auto plus_carry = [&](Wire wire) { return c.bit_xor(wire, c.variable(0)); };
  const auto choose = [&](Wire condition, Wire yes, Wire no) {
    return c.bit_xor(no, c.bit_and(condition, c.bit_xor(yes, no)));
  };
  switch (node.op) {
    case Op::bit_and: return c.bit_and(a, b);
    case Op::bit_or: return c.bit_or(a, b);
    case Op::bit_xor: return c.bit_xor(a, b);
    case Op::add:
    case Op::sub: return plus_carry(c.bit_xor(a, b));
    case Op::mul:
      return plus_carry(c.bit_xor(c.bit_and(a, lowest[node.b]), c.bit_and(lowest[node.a], b)));
    // The rule of a product, for a = quotient * (b | 1).
    case Op::ratio: return plus_carry(c.bit_xor(a, c.bit_and(lowest[node.a], b)));
    // An odd number to the power 2^i is 1 mod 2^(i+2), so bit i of the exponent does not show.
    case Op::power: return plus_carry(c.bit_and(a, lowest[node.b]));
    case Op::shl: return node.index == 0 ? a : c.variable(0);
    case Op::select: return choose(lowest[node.a], b, current[node.c]);
    case Op::sign_extend: {
      const Wire inside = trait(Rational(mask(node.bits)));
      return choose(inside, a, c.variable(0));
    }
    default: throw std::logic_error("a generic level has T-operators only");
  }
}

void GenericLevel::focus_on(Wire wire) {
  const std::vector<GateId> read = circuit_.cone({&wire, 1});
  std::erase_if(traits_, [&](const Trait& one) {
    return !std::binary_search(read.begin(), read.end(), gate_of(one.wire));
  });
}

Wire GenericLevel::is_level(Width level) {
  Wire all = always;
  for (const Trait& one : traits_) {
    const bool set = one.bits.get_den() == 1 ? bit_at(one.bits.get_num(), level)
                                             : bit_at(residue(one.bits, level + 1), level);
    all = circuit_.bit_and(all, set ? one.wire : Circuit::bit_not(one.wire));
  }
  return all;
}

// Past the length of p, the bits of p/q repeat with the order of 2 mod q.
std::optional<GenericLevel::Repetition> GenericLevel::repetition() const {
  Width start = 1;
  Integer denominator = 1;
  for (const Trait& one : traits_) {
    start = std::max(start, bit_length(one.bits.get_num()));
    denominator = lcm(denominator, one.bits.get_den());
    if (bit_length(denominator) > longest_period) return std::nullopt;
  }
  Integer power = 1;
  for (Width period = 1; period <= longest_period; ++period) {
    power = 2 * power % denominator;
    if (power == 1 % denominator) return Repetition{start, period};
  }
  return std::nullopt;
}

}  // namespace tfun::prove::sat
