#include "prove/steps/chain.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>
#include <set>
#include <utility>

#include "core/builder.h"
#include "core/simplify.h"
#include "prove/steps/reads.h"
#include "prove/steps/shifts.h"

namespace tfun::prove::steps {

/// Builds the program of one step.
class Chain::Extraction {
 public:
  Extraction(const Chain& chain, std::size_t index, std::size_t longest_key)
      : chain_(chain),
        from_(*chain.program_),
        before_(chain.cuts_[index]),
        after_(chain.cuts_[index + 1]),
        longest_key_(longest_key),
        b_(Builder::like(from_)) {
    b_.header().result_bits = 0;
    // A step may be narrowed later, and its parameters must keep their sizes then.
    for (std::size_t i = 0; i < from_.parameters.size(); ++i) {
      b_.header().parameters[i].bits = from_.parameter_bits(i);
    }
  }

  Program run() {
    unpack();
    for (NodeId id = before_.end; id < after_.end; ++id) {
      if (!chain_.computed_[id]) continue;
      for (const NodeId operand : Operands(from_.nodes[id])) resolve(operand);
      chain_.renamed_[id] = b_.copy(from_, id, chain_.renamed_);
    }
    const Program step = b_.finish(pack());
    return chain_.facts_.empty() ? step : simplify(step);
  }

 private:
  void unpack() {
    const NodeId word = b_.input(from_.inputs.front());
    Width first = 0;
    for (const Part& part : before_.parts) {
      NodeId value = word;
      if (part.live) {
        value = Shifts::gathering(*part.live, first).transposed().build(b_, word, from_.width);
        first += count_ones(*part.live);
      }
      if (part.fixed != 0) {
        value = b_.bit_or(value, b_.bit_and(fixed_value(part.node), b_.constant(part.fixed)));
      }
      chain_.renamed_[part.node] = value;
      unpacked_.insert(part.node);
    }
  }

  NodeId pack() {
    NodeId word = b_.number(0);
    Width first = 0;
    for (const Part& part : after_.parts) {
      const NodeId value = resolve(part.node);
      if (!part.live) return value;
      const Width bits = std::max(from_.width, bit_length(*part.live));
      word = b_.bit_or(word, Shifts::gathering(*part.live, first).build(b_, value, bits));
      first += count_ones(*part.live);
    }
    return word;
  }

  /// A node that neither comes in nor is computed here has no bit that is read and varies.
  NodeId resolve(NodeId id) {
    const bool present = id >= before_.end ? chain_.computed_[id] : unpacked_.contains(id);
    if (!present) chain_.renamed_[id] = fixed_value(id);
    return chain_.renamed_[id];
  }

  /// A value that agrees with the node in each bit that does not depend on the input.
  NodeId fixed_value(NodeId root) {
    if (from_.constant(root) != nullptr) return b_.copy(from_, root, {});
    if (!chain_.facts_.empty() && chain_.facts_[root].keyed == 0) {
      return b_.constant(chain_.facts_[root].constant);
    }
    std::vector<NodeId> cone;
    std::set<NodeId> waiting;
    if (!zeroed_.contains(root)) waiting.insert(root);
    while (!waiting.empty()) {
      const NodeId id = waiting.extract(std::prev(waiting.end())).value();
      zeroed_.insert(id);
      if (cone.size() >= longest_key_ && info(from_.nodes[id].op).arity > 0) {
        const std::string name = fmt::format("stand-in {}", b_.program().parameters.size());
        chain_.at_zero_[id] = b_.parameter(name, chain_.carrier_);
        continue;
      }
      cone.push_back(id);
      for (const NodeId operand : Operands(from_.nodes[id])) {
        if (!zeroed_.contains(operand)) waiting.insert(operand);
      }
    }
    for (auto id = cone.rbegin(); id != cone.rend(); ++id) {
      const bool is_input = from_.nodes[*id].op == Op::input;
      chain_.at_zero_[*id] = is_input ? b_.number(0) : b_.copy(from_, *id, chain_.at_zero_);
    }
    return chain_.at_zero_[root];
  }

  const Chain& chain_;
  const Program& from_;
  const Cut& before_;
  const Cut& after_;
  std::size_t longest_key_;
  Builder b_;
  std::set<NodeId> unpacked_;
  /// The nodes whose entry in at_zero_ belongs to this step.
  std::set<NodeId> zeroed_;
};

Chain::Chain(const Program& program)
    : program_(&program),
      carrier_(program.carrier()),
      computed_(program.nodes.size()),
      renamed_(program.nodes.size()),
      at_zero_(program.nodes.size()) {}

void Chain::close() {
  cuts_.insert(cuts_.begin(), Cut{});
  cuts_.push_back({static_cast<NodeId>(program_->nodes.size()), {{program_->outputs.front()}}});
}

Chain Chain::of_words(const Program& program) {
  Chain chain(program);
  chain.computed_ = program.varying();
  const std::vector<Width> demand = demanded_bits(program);
  const auto fits_word = [&](NodeId id) {
    const Node& node = program.nodes[id];
    const Rational* filter = node.op == Op::bit_and ? program.constant(node.b) : nullptr;
    return (filter != nullptr ? bit_length(residue(*filter, demand[id])) : demand[id]) <=
           program.width;
  };
  // The earliest varying node that anything after `id` reads.
  NodeId earliest = program.outputs.front();
  for (NodeId id = earliest + 1; id-- > 0;) {
    if (!chain.computed_[id] || program.nodes[id].op == Op::input) continue;
    if (earliest == id && id != program.outputs.front() && fits_word(id)) {
      chain.cuts_.push_back({id + 1, {{id}}});
    }
    for (const NodeId operand : Operands(program.nodes[id])) {
      if (chain.computed_[operand]) earliest = std::min(earliest, operand);
    }
  }
  std::reverse(chain.cuts_.begin(), chain.cuts_.end());
  chain.close();
  return chain;
}

std::optional<Chain> Chain::of_parts(const Program& program, const Budget& budget) {
  std::optional<std::vector<BitFacts>> facts = node_facts(program, budget);
  if (!facts) return std::nullopt;
  Chain chain(program);
  // Going backwards: the bits of each earlier node that later ones read, if one of them varies.
  std::vector<Integer> read(program.nodes.size());
  std::map<NodeId, Width> live_counts;
  std::size_t live_total = 0;
  const auto note_read = [&](NodeId id, const Integer& bits) {
    const Width count = count_ones((read[id] |= bits) & (*facts)[id].varying);
    if (count > 0) live_total += count - std::exchange(live_counts[id], count);
  };
  note_read(program.outputs.front(), mask(program.width));
  while (!live_counts.empty()) {
    budget.enforce("cutting into steps");
    const auto [id, count] = *live_counts.rbegin();
    const Node& node = program.nodes[id];
    if (live_total <= program.width && id != program.outputs.front() && node.op != Op::input) {
      Cut& cut = chain.cuts_.emplace_back(Cut{id + 1});
      for (const auto& entry : live_counts) {
        const BitFacts& known = (*facts)[entry.first];
        const Integer& bits = read[entry.first];
        cut.parts.push_back(
            {entry.first, Integer(bits & known.varying), bits & (known.keyed | known.constant)});
      }
    }
    chain.computed_[id] = true;
    live_total -= count;
    live_counts.erase(id);
    int position = 0;
    for (const NodeId operand : Operands(node)) {
      note_read(operand, operand_bits(program, node, position++, read[id]));
    }
  }
  std::reverse(chain.cuts_.begin(), chain.cuts_.end());
  chain.facts_ = *std::move(facts);
  chain.close();
  return chain;
}

Program Chain::step(std::size_t index) const {
  return Extraction(*this, index, std::numeric_limits<std::size_t>::max()).run();
}

Program Chain::generalised_step(std::size_t index) const {
  constexpr std::size_t longest_key = 16;
  return Extraction(*this, index, longest_key).run();
}

}  // namespace tfun::prove::steps
