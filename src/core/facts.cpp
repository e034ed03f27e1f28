#include "core/facts.h"

#include <algorithm>
#include <bit>

namespace tfun {
namespace {

Width capped_length(std::uint64_t length) {
  return length > 4 * std::uint64_t{max_width} ? Facts::unbounded : static_cast<Width>(length);
}

/// The low `count` bits of `value` are known.
Facts with_low_bits(std::uint64_t value, int count, Width length) {
  const std::uint64_t known = mask64(count);
  return {~value & known, value & known, length};
}

Facts arithmetic_facts(Op op, const Facts& a, const Facts& b) {
  const int known = std::countr_one((a.zeros | a.ones) & (b.zeros | b.ones));
  if (op == Op::sub) return with_low_bits(a.ones - b.ones, known, Facts::unbounded);
  if (op == Op::add) {
    const std::uint64_t longer = std::max(a.length, b.length);
    return with_low_bits(a.ones + b.ones, known, capped_length(longer + 1));
  }
  Facts product =
      with_low_bits(a.ones * b.ones, known, capped_length(std::uint64_t{a.length} + b.length));
  product.zeros |= mask64(std::countr_one(a.zeros) + std::countr_one(b.zeros));
  return product;
}

Facts operator_facts(const Program& program, const Node& node, std::span<const Facts> earlier) {
  const Facts& a = earlier[node.a];
  const Facts& b = earlier[node.b];
  const Width read = std::min(a.length, node.bits == 0 ? Facts::unbounded : node.bits);
  switch (node.op) {
    case Op::add:
    case Op::sub:
    case Op::mul: return arithmetic_facts(node.op, a, b);
    case Op::bit_and: return {a.zeros | b.zeros, a.ones & b.ones, std::min(a.length, b.length)};
    case Op::bit_or: return {a.zeros & b.zeros, a.ones | b.ones, std::max(a.length, b.length)};
    case Op::bit_xor:
      return {(a.zeros & b.zeros) | (a.ones & b.ones), (a.zeros & b.ones) | (a.ones & b.zeros),
              std::max(a.length, b.length)};
    case Op::power: return {.ones = 1};
    case Op::shl: {
      const Width length = capped_length(std::uint64_t{a.length} + node.index);
      if (node.index >= 64) return {.zeros = mask64(64), .length = length};
      return {a.zeros << node.index | mask64(node.index), a.ones << node.index, length};
    }
    case Op::select: {
      const Facts& c = earlier[node.c];
      return {b.zeros & c.zeros, b.ones & c.ones, std::max(b.length, c.length)};
    }
    case Op::shr:
      return {.length = read == Facts::unbounded ? read : read - std::min(read, node.index)};
    case Op::shr_by:
    case Op::rem: return {.length = read};
    case Op::rotl:
    case Op::rotl_by:
    case Op::shl_by:
    case Op::div:
    case Op::byte_swap:
    case Op::bit_reverse: return {.length = node.bits};
    case Op::equal:
    case Op::less:
    case Op::less_signed: return {.length = 1};
    case Op::popcount:
    case Op::leading_zeros:
    case Op::trailing_zeros: return {.length = static_cast<Width>(std::bit_width(node.bits))};
    case Op::lookup: return {.length = program.tables[node.index]->value_bits()};
    default: return {};
  }
}

}  // namespace

Facts facts_of(const Program& program, NodeId id, std::span<const Facts> earlier) {
  const Node& node = program.nodes[id];
  Facts facts;
  if (const Rational* value = program.constant(id)) {
    const bool whole = value->get_den() == 1;
    facts = with_low_bits(low64(whole ? value->get_num() : residue(*value, 64)), 64,
                          whole && *value >= 0 ? bit_length(value->get_num()) : Facts::unbounded);
  } else if (node.op == Op::input || node.op == Op::parameter) {
    const Width bits = node.op == Op::input ? program.width : program.parameter_bits(node.index);
    if (bits != all_widths) facts.length = bits;
  } else {
    facts = operator_facts(program, node, earlier);
  }
  facts.zeros |= ~mask64(facts.length);
  return facts;
}

std::vector<Facts> facts_of(const Program& program) {
  std::vector<Facts> all;
  all.reserve(program.nodes.size());
  for (NodeId id = 0; id < program.nodes.size(); ++id) all.push_back(facts_of(program, id, all));
  return all;
}

}  // namespace tfun
