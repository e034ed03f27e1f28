#include "core/program.h"

#include <algorithm>

namespace tfun {

Width Program::carrier() const {
  Width bits = width;
  for (const Node& node : nodes) bits = std::max(bits, node.bits);
  return bits;
}

bool Program::is_t_by_syntax() const {
  return std::all_of(nodes.begin(), nodes.end(), [&](const Node& node) {
    return info(node.op).is_t || (node.op == Op::lookup && tables[node.index]->is_t_function());
  });
}

Program Program::at(Width new_width) const {
  Program copy = *this;
  copy.width = new_width;
  if (result_bits >= new_width) copy.result_bits = 0;
  return copy;
}

std::vector<bool> Program::varying() const {
  std::vector<bool> result(nodes.size());
  for (NodeId id = 0; id < nodes.size(); ++id) {
    bool varies = nodes[id].op == Op::input;
    for (const NodeId operand : Operands(nodes[id])) varies = varies || result[operand];
    result[id] = varies;
  }
  return result;
}

}  // namespace tfun
