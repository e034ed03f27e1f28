#include "prove/words/layers.h"

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>

#include "core/builder.h"
#include "core/facts.h"
#include "core/simplify.h"
#include "prove/chooser.h"
#include "prove/sat/solver.h"
#include "prove/words/layout.h"

namespace tfun::prove::words {

/// In a state, an input that nothing reads.
constexpr NodeId unread = ~NodeId{0};

/// Cuts pieces out of one program, each in time that follows its own size.
class Cutter {
 public:
  explicit Cutter(const Program& program) : program_(program), renamed_(program.nodes.size()) {}

  /// `roots` as a function of the nodes in `state`.
  Program piece(const std::vector<NodeId>& state, const std::vector<NodeId>& roots) {
    Builder builder = Builder::like(program_);
    std::set<NodeId> seen;
    for (std::size_t k = 0; k < state.size(); ++k) {
      if (state[k] == unread) continue;
      seen.insert(state[k]);
      renamed_[state[k]] = builder.input(program_.inputs[k]);
    }
    std::vector<NodeId> inner;
    const auto visit = [&](NodeId id) {
      if (seen.insert(id).second) inner.push_back(id);
    };
    for (const NodeId root : roots) visit(root);
    for (std::size_t next = 0; next < inner.size(); ++next) {
      for (const NodeId operand : Operands(program_.nodes[inner[next]])) visit(operand);
    }
    std::sort(inner.begin(), inner.end());
    for (const NodeId id : inner) renamed_[id] = builder.copy(program_, id, renamed_);
    std::vector<NodeId> outputs;
    outputs.reserve(roots.size());
    for (const NodeId root : roots) outputs.push_back(renamed_[root]);
    return builder.finish(outputs);
  }

 private:
  const Program& program_;
  std::vector<NodeId> renamed_;
};

namespace {

Integer undone(const Program& bijection, const Integer& value, const Budget& budget) {
  sat::Circuit circuit(budget);
  sat::Solver solver(circuit);
  const sat::Blasted words = sat::blast(circuit, bijection);
  solver.require(circuit.same(words.outputs[0], sat::constant_word(value, bijection.width)));
  const std::optional<sat::Model> model = solver.find();
  if (!model) throw std::logic_error("a reversible step misses a value");
  return model->number(words.inputs[0]);
}

}  // namespace

class Layers::Peeler {
 public:
  Peeler(Layers& layers, const Budget& budget)
      : layers_(layers),
        program_(layers.program_),
        budget_(budget),
        cutter_(program_),
        demanded_(demanded_bits(program_)),
        facts_(facts_of(program_)),
        users_(program_.nodes.size()),
        uses_(program_.nodes.size()),
        passed_(program_.nodes.size()),
        stuck_(program_.inputs.size()) {
    for (NodeId id = 0; id < program_.nodes.size(); ++id) {
      const Node& node = program_.nodes[id];
      if (node.op == Op::input) layers_.state_[node.index] = id;
      for (const NodeId operand : Operands(node)) {
        users_[operand].push_back(id);
        ++uses_[operand];
      }
    }
    for (const NodeId output : program_.outputs) ++uses_[output];
  }

  /// Short steps first, so that a word which must wait for another costs no long search.
  void run() {
    constexpr std::size_t short_reach = 16;
    for (std::size_t reach = short_reach; reach < 8 * program_.nodes.size() + 2 * short_reach;) {
      budget_.enforce("cutting the function into steps");
      bool moved = false;
      for (std::size_t word = 0; word < stuck_.size(); ++word) moved |= advance(word, reach);
      reach = moved ? short_reach : 8 * reach;
    }
    layers_.rest_ = simplify(cutter_.piece(layers_.state_, program_.outputs));
  }

 private:
  /// The first node within `reach` through which all of `start` passes, as a word.
  [[nodiscard]] std::optional<NodeId> funnel(NodeId start, std::size_t reach) const {
    // For each node ahead, how many of its operands have been reached.
    std::map<NodeId, std::size_t> ahead;
    std::size_t open = 0;
    for (NodeId id = start; reach-- > 0;) {
      open += uses_[id];
      for (const NodeId user : users_[id]) {
        if (!passed_[user]) ++ahead[user];
      }
      if (ahead.empty()) break;
      id = ahead.begin()->first;
      open -= ahead.begin()->second;
      ahead.erase(ahead.begin());
      if (open == 0 && std::min(demanded_[id], facts_[id].length) <= program_.width) return id;
    }
    return std::nullopt;
  }

  /// Most steps are one operator, and need no prover.
  [[nodiscard]] bool is_plainly_reversible(const Step& step) const {
    const Node& node = program_.nodes[step.after];
    if (uses_[step.before] != 1) return false;
    if (node.op == Op::rotl) return node.a == step.before && node.bits == program_.width;
    return (node.op == Op::add || node.op == Op::sub || node.op == Op::bit_xor) &&
           (node.a == step.before || node.b == step.before);
  }

  bool is_reversible(const Step& step) {
    if (is_plainly_reversible(step)) return true;
    const Program one_word = in_one_word(cutter_.piece(layers_.state_, {step.after}), step.word);
    const Budget share = budget_.slice(budget_.seconds_left() / 3);
    const Finding finding = choose(one_word, {.only = Property::permutation}, share).permutation;
    const std::optional<Witness>& witness = finding.witness;
    if (witness && witness->kind == Witness::Kind::collision && witness->width == program_.width) {
      layers_.collision_ = in_all_words(program_, step.word, *witness);
    }
    return finding.proved();
  }

  /// Makes a leaf of `id`, and lets go of what only it reads.
  void pass(NodeId id) {
    for (std::vector<NodeId> leaving{id}; !leaving.empty();) {
      const NodeId next = leaving.back();
      leaving.pop_back();
      if (passed_[next]) continue;
      passed_[next] = true;
      for (const NodeId operand : Operands(program_.nodes[next])) {
        if (--uses_[operand] == 0) leaving.push_back(operand);
      }
    }
  }

  bool advance(std::size_t word, std::size_t reach) {
    NodeId& holder = layers_.state_[word];
    // A collision is in terms of the present state. With fewer outputs it refutes nothing.
    const bool is_square = program_.outputs.size() == stuck_.size();
    if (holder == unread || stuck_[word] || (layers_.collision_ && is_square)) return false;
    const std::optional<NodeId> after = funnel(holder, reach);
    if (!after) return false;
    const Step step{word, holder, *after};
    stuck_[word] = !is_reversible(step);
    if (!is_square) layers_.collision_.reset();
    if (stuck_[word]) return false;
    layers_.steps_.push_back(step);
    holder = *after;
    pass(*after);
    return true;
  }

  Layers& layers_;
  const Program& program_;
  const Budget& budget_;
  Cutter cutter_;
  std::vector<Width> demanded_;
  std::vector<Facts> facts_;
  std::vector<std::vector<NodeId>> users_;
  /// By outputs, and by nodes that are not passed.
  std::vector<std::size_t> uses_;
  std::vector<bool> passed_;
  std::vector<bool> stuck_;
};

Layers::Layers(const Program& program, const Budget& budget)
    : program_(program), state_(program.inputs.size(), unread) {
  Peeler(*this, budget).run();
}

bool Layers::rest_is_a_selection() const {
  std::set<NodeId> distinct;
  return std::all_of(rest_.outputs.begin(), rest_.outputs.end(), [&](NodeId output) {
    return rest_.nodes[output].op == Op::input && distinct.insert(output).second;
  });
}

Witness Layers::pulled_back(Witness collision, const Budget& budget) const {
  Cutter cutter(program_);
  std::vector<NodeId> state = state_;
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    budget.enforce("tracing a collision back to the inputs");
    state[step->word] = step->before;
    const Program one_word = in_one_word(cutter.piece(state, {step->after}), step->word);
    for (std::vector<Integer>* point : {&collision.x, &collision.y}) {
      Assignment known = collision.parameters;
      for (std::size_t k = 0; k < state.size(); ++k) known[program_.inputs[k]] = (*point)[k];
      Integer& word = (*point)[step->word];
      word = undone(bind_parameters(one_word, known), word, budget);
    }
  }
  return collision;
}

}  // namespace tfun::prove::words
