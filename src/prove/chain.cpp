#include "prove/chain.h"

#include <algorithm>
#include <set>

#include "core/builder.h"

namespace tfun::prove {

Chain::Chain(const Program& program) : program_(program), renamed_(program.nodes.size()) {
  const std::vector<bool> varying = program.varying();
  std::vector<NodeId> last_use(varying.size());
  for (NodeId id = 0; id < varying.size(); ++id) {
    for (const NodeId operand : Operands(program.nodes[id])) last_use[operand] = id;
  }
  NodeId reach = 0;
  for (NodeId id = 0; id < varying.size(); ++id) {
    if (!varying[id]) continue;
    if (reach <= id) waists_.push_back(id);
    reach = std::max(reach, last_use[id]);
  }
}

Program Chain::between(NodeId from, NodeId to) {
  std::set<NodeId> needed;
  for (std::vector<NodeId> stack{to}; !stack.empty();) {
    const NodeId id = stack.back();
    stack.pop_back();
    if (id == from || !needed.insert(id).second) continue;
    for (const NodeId operand : Operands(program_.nodes[id])) stack.push_back(operand);
  }
  Builder b = Builder::like(program_);
  renamed_[from] = b.input(program_.inputs[0]);
  for (const NodeId id : needed) renamed_[id] = b.copy(program_, id, renamed_);
  return b.finish(renamed_[to]);
}

}  // namespace tfun::prove
