#include "core/builder.h"

#include <algorithm>
#include <utility>

#include "core/fold.h"
#include "core/rebuild.h"

namespace tfun {
namespace {

std::uint64_t mixed(std::uint64_t hash, std::uint64_t word) {
  hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
  return hash ^ (hash >> 29);
}

std::uint32_t hash_of(const Node& node, const Rational* value) {
  std::uint64_t hash = static_cast<std::uint64_t>(node.op) + 1;
  if (value != nullptr) {
    for (const mpz_srcptr part : {value->get_num_mpz_t(), value->get_den_mpz_t()}) {
      for (const mp_limb_t limb : std::span(mpz_limbs_read(part), mpz_size(part))) {
        hash = mixed(hash, limb);
      }
    }
  } else {
    for (const std::uint32_t field : {node.a, node.b, node.c, node.index, node.bits}) {
      hash = mixed(hash, field);
    }
  }
  return static_cast<std::uint32_t>(mixed(hash, 0) >> 32);
}

Program without_nodes(const Program& model) {
  Program result;
  result.width = model.width;
  result.result_bits = model.result_bits;
  result.prime = model.prime;
  result.modulus = model.modulus;
  result.inputs = model.inputs;
  result.parameters = model.parameters;
  result.tables = model.tables;
  return result;
}

}  // namespace

Builder::Builder(Width width) : slots_(64) { program_.width = width; }

Builder Builder::like(const Program& model) {
  Builder builder(model.width);
  builder.program_ = without_nodes(model);
  return builder;
}

NodeId Builder::intern(const Node& node, const Rational* value) {
  if (2 * program_.nodes.size() >= slots_.size()) {
    const auto old = std::exchange(slots_, std::vector<std::uint64_t>(4 * slots_.size()));
    for (const std::uint64_t entry : old) {
      if (entry == 0) continue;
      std::size_t at = (entry >> 32) & (slots_.size() - 1);
      while (slots_[at] != 0) at = (at + 1) & (slots_.size() - 1);
      slots_[at] = entry;
    }
  }
  const std::uint64_t hash = hash_of(node, value);
  std::size_t at = hash & (slots_.size() - 1);
  for (; slots_[at] != 0; at = (at + 1) & (slots_.size() - 1)) {
    if (slots_[at] >> 32 != hash) continue;
    const NodeId id = static_cast<NodeId>(slots_[at]) - 1;
    const Rational* known = program_.constant(id);
    if (value != nullptr ? known != nullptr && *known == *value : program_.nodes[id] == node) {
      return id;
    }
  }
  const auto id = static_cast<NodeId>(program_.nodes.size());
  slots_[at] = hash << 32 | (id + 1);
  program_.nodes.push_back(node);
  if (value != nullptr) {
    program_.nodes.back().index = static_cast<std::uint32_t>(program_.constants.size());
    program_.constants.push_back(*value);
  }
  return id;
}

NodeId Builder::input(const std::string& name) {
  auto& names = program_.inputs;
  const auto index = std::find(names.begin(), names.end(), name) - names.begin();
  if (index == std::ssize(names)) names.push_back(name);
  return intern({.op = Op::input, .index = static_cast<std::uint32_t>(index)}, nullptr);
}

NodeId Builder::parameter(const std::string& name, Width bits) {
  auto& known = program_.parameters;
  const auto named = [&](const Parameter& parameter) { return parameter.name == name; };
  const auto index = std::find_if(known.begin(), known.end(), named) - known.begin();
  if (index == std::ssize(known)) known.push_back({name, bits});
  return intern({.op = Op::parameter, .index = static_cast<std::uint32_t>(index)}, nullptr);
}

NodeId Builder::constant(const Rational& value) { return intern({.op = Op::constant}, &value); }

NodeId Builder::add_node(Node node) {
  const Operands operands(node);
  const auto is_constant = [&](NodeId id) { return program_.constant(id) != nullptr; };
  if (info(node.op).arity > 0 && std::all_of(operands.begin(), operands.end(), is_constant)) {
    if (const std::optional<Rational> value = fold(program_, node)) return constant(*value);
  }
  if (node.op == Op::select && is_constant(node.a)) {
    return bit_at(program_.constant(node.a)->get_num(), 0) ? node.b : node.c;
  }
  return intern(node, nullptr);
}

NodeId Builder::shl(NodeId a, Width amount) {
  return amount == 0 ? a : add_node({.op = Op::shl, .a = a, .index = amount});
}

NodeId Builder::shr(NodeId a, Width amount, Width bits) {
  if (amount == 0) return bits == 0 ? a : truncate(a, bits);
  if (bits != 0 && amount >= bits) return number(0);
  return add_node({.op = Op::shr, .a = a, .index = amount, .bits = bits});
}

NodeId Builder::sar(NodeId a, Width amount, Width bits) {
  amount = std::min(amount, bits - 1);
  if (amount == 0) return unary(Op::sign_extend, a, bits);
  return add_node({.op = Op::sar, .a = a, .index = amount, .bits = bits});
}

NodeId Builder::rotl(NodeId a, Width amount, Width bits) {
  if (amount % bits == 0) return truncate(a, bits);
  return add_node({.op = Op::rotl, .a = a, .index = amount % bits, .bits = bits});
}

NodeId Builder::raise(NodeId a, const Integer& exponent) {
  if (exponent == 0) return number(1);
  NodeId result = a;
  for (Width k = bit_length(exponent) - 1; k-- > 0;) {
    result = mul(result, result);
    if (bit_at(exponent, k)) result = mul(result, a);
  }
  return result;
}

std::uint32_t Builder::table_index(const std::shared_ptr<const Lookup>& table) {
  auto& tables = program_.tables;
  const auto index = std::find(tables.begin(), tables.end(), table) - tables.begin();
  if (index == std::ssize(tables)) tables.push_back(table);
  return static_cast<std::uint32_t>(index);
}

NodeId Builder::lookup(const std::shared_ptr<const Lookup>& table, NodeId index) {
  return add_node(
      {.op = Op::lookup, .a = index, .index = table_index(table), .bits = table->index_bits()});
}

NodeId Builder::copy(const Program& from, NodeId id, std::span<const NodeId> renamed) {
  const Node& node = from.nodes[id];
  switch (node.op) {
    case Op::input: return input(from.inputs[node.index]);
    case Op::parameter:
      return parameter(from.parameters[node.index].name, from.parameters[node.index].bits);
    case Op::constant: return constant(from.constants[node.index]);
    case Op::lookup: return lookup(from.tables[node.index], renamed[node.a]);
    default: return add_node(with_operands(node, renamed));
  }
}

std::vector<NodeId> Builder::call(const Program& callee, std::span<const NodeId> arguments) {
  const bool sees_upper_bits = callee.width != all_widths && callee.carrier() > callee.width;
  std::vector<NodeId> renamed(callee.nodes.size());
  for (NodeId id = 0; id < renamed.size(); ++id) {
    const Node& node = callee.nodes[id];
    if (node.op != Op::input) {
      renamed[id] = copy(callee, id, renamed);
    } else {
      renamed[id] = arguments[node.index];
      if (sees_upper_bits) renamed[id] = truncate(renamed[id], callee.width);
    }
  }
  std::vector<NodeId> outputs;
  outputs.reserve(callee.outputs.size());
  for (const NodeId output : callee.outputs) outputs.push_back(renamed[output]);
  return outputs;
}

Program Builder::finish(std::span<const NodeId> outputs) const {
  std::vector<bool> needed(program_.nodes.size());
  for (const NodeId output : outputs) needed[output] = true;
  for (auto id = static_cast<NodeId>(needed.size()); id-- > 0;) {
    if (!needed[id]) continue;
    for (const NodeId operand : Operands(program_.nodes[id])) needed[operand] = true;
  }
  Program result = without_nodes(program_);
  std::vector<NodeId> renamed(needed.size());
  for (NodeId id = 0; id < needed.size(); ++id) {
    if (!needed[id]) continue;
    Node node = with_operands(program_.nodes[id], renamed);
    if (const Rational* value = program_.constant(id)) {
      node.index = static_cast<std::uint32_t>(result.constants.size());
      result.constants.push_back(*value);
    }
    renamed[id] = static_cast<NodeId>(result.nodes.size());
    result.nodes.push_back(node);
  }
  for (const NodeId output : outputs) result.outputs.push_back(renamed[output]);
  return result;
}

Program bind_parameters(const Program& program, const Assignment& values) {
  Builder builder = Builder::like(program);
  std::erase_if(builder.header().parameters,
                [&](const Parameter& parameter) { return values.contains(parameter.name); });
  const bool modular = program.prime != 0 || program.modulus != 0;
  return rebuild(program, builder, [&](NodeId id, std::span<const NodeId> renamed) {
    const Node& node = program.nodes[id];
    const auto found =
        node.op == Op::parameter ? values.find(program.parameters[node.index].name) : values.end();
    if (found == values.end()) return builder.copy(program, id, renamed);
    const Width bits = modular ? all_widths : program.parameter_bits(node.index);
    return builder.constant(bits == all_widths ? found->second : low_bits(found->second, bits));
  });
}

}  // namespace tfun
