#pragma once

#include <vector>

#include "core/builder.h"

namespace tfun {

/// A pass over a program: `rewrite(id, renamed)` gives the node of `builder` that stands for node
/// `id`, where `renamed` holds those of the nodes before it.
template <class Rewrite>
Program rebuild(const Program& program, Builder& builder, Rewrite rewrite) {
  std::vector<NodeId> renamed(program.nodes.size());
  for (NodeId id = 0; id < renamed.size(); ++id) renamed[id] = rewrite(id, renamed);
  std::vector<NodeId> outputs;
  outputs.reserve(program.outputs.size());
  for (const NodeId output : program.outputs) outputs.push_back(renamed[output]);
  return builder.finish(outputs);
}

/// `node` with its operands replaced through `renamed`.
inline Node with_operands(Node node, std::span<const NodeId> renamed) {
  const int arity = info(node.op).arity;
  if (arity > 0) node.a = renamed[node.a];
  if (arity > 1) node.b = renamed[node.b];
  if (arity > 2) node.c = renamed[node.c];
  return node;
}

}  // namespace tfun
