#include "prove/sat/solver.h"

#include <bit>
#include <cadical.hpp>
#include <initializer_list>
#include <stdexcept>
#include <utility>

namespace tfun::prove::sat {
namespace {

/// Gate evaluations spent on shrinking one witness: a few milliseconds.
constexpr std::size_t shrinking_steps = std::size_t{1} << 21;

/// Evaluates the gates of `cone` into `model`.
bool holds_in(Model& model, const Circuit& circuit, const std::vector<GateId>& cone, Wire goal) {
  for (const GateId id : cone) {
    const Gate& gate = circuit.gate(id);
    if (!gate.has_operands()) continue;
    const bool a = model.holds(gate.a);
    const bool b = model.holds(gate.b);
    model.set(id, gate.kind == Gate::Kind::sum ? a != b : a && b);
  }
  return model.holds(goal);
}

}  // namespace

Integer Model::number(const Wires& word) const {
  Integer value;
  for (std::size_t k = word.size(); k-- > 0;) {
    if (holds(word[k])) mpz_setbit(value.get_mpz_t(), k);
  }
  return value;
}

std::vector<Integer> Model::numbers(const std::vector<Wires>& words) const {
  std::vector<Integer> values;
  values.reserve(words.size());
  for (const Wires& word : words) values.push_back(number(word));
  return values;
}

Assignment Model::parameters(const Program& program, const Blasted& words) const {
  Assignment values;
  for (std::size_t i = 0; i < words.parameters.size(); ++i) {
    values[program.parameters[i].name] = number(words.parameters[i]);
  }
  return values;
}

class Solver::Engine final : CaDiCaL::Terminator {
 public:
  explicit Engine(const Circuit& circuit) : circuit_(circuit) {
    cadical_.set("quiet", 1);
    cadical_.set("phase", 0);
    cadical_.connect_terminator(this);
    literals_.push_back(++variable_count_);
    clause({literal(always)});
  }

  void require(Wire condition) { clause({encoded(condition)}); }

  std::optional<Model> solve(Wire goal) {
    constexpr int satisfiable = 10;
    constexpr int unsatisfiable = 20;
    const int wanted = encoded(goal);
    if (goal != always) cadical_.assume(wanted);
    const int answer = cadical_.solve();
    if (answer == unsatisfiable) {
      clause({-wanted});
      return std::nullopt;
    }
    if (answer != satisfiable) {
      circuit_.budget().throw_if_interrupted();
      throw OutOfBudget("the SAT solver ran out of time");
    }
    Model model(circuit_.size());
    for (const GateId id : variables_) model.set(id, cadical_.val(literals_[id]) > 0);
    return model;
  }

 private:
  bool terminate() override { return circuit_.budget().exhausted(); }

  [[nodiscard]] int literal(Wire wire) const {
    return is_negated(wire) ? -literals_[gate_of(wire)] : literals_[gate_of(wire)];
  }

  void clause(std::initializer_list<int> literals) {
    for (const int one : literals) cadical_.add(one);
    cadical_.add(0);
  }

  /// Tseitin's clauses for a gate whose operands have theirs.
  void define(GateId id) {
    const Gate& gate = circuit_.gate(id);
    const int out = literals_[id] = ++variable_count_;
    if (out % 4096 == 0) circuit_.budget().enforce("the SAT solver");
    const int a = literal(gate.a);
    const int b = literal(gate.b);
    if (gate.kind == Gate::Kind::variable) {
      variables_.push_back(id);
    } else if (gate.kind == Gate::Kind::conjunction) {
      clause({-out, a});
      clause({-out, b});
      clause({out, -a, -b});
    } else {
      clause({-out, a, b});
      clause({-out, -a, -b});
      clause({out, -a, b});
      clause({out, a, -b});
    }
  }

  int encoded(Wire root) {
    literals_.resize(circuit_.size());
    Wires waiting{root};
    while (!waiting.empty()) {
      const GateId id = gate_of(waiting.back());
      const Gate& gate = circuit_.gate(id);
      if (literals_[id] != 0) {
        waiting.pop_back();
      } else if (literal(gate.a) == 0) {
        waiting.push_back(gate.a);
      } else if (literal(gate.b) == 0) {
        waiting.push_back(gate.b);
      } else {
        define(id);
      }
    }
    return literal(root);
  }

  const Circuit& circuit_;
  CaDiCaL::Solver cadical_;
  /// For each gate; 0 until it is encoded.
  std::vector<int> literals_;
  std::vector<GateId> variables_;
  int variable_count_ = 0;
};

Solver::Solver(Circuit& circuit) : circuit_(circuit) {}
Solver::~Solver() = default;

void Solver::require(Wire condition) {
  required_ = circuit_.bit_and(required_, condition);
  pending_.push_back(condition);
}

std::optional<Model> Solver::find(Wire goal) {
  const Wire whole = circuit_.bit_and(required_, goal);
  if (whole == never) return std::nullopt;
  if (const std::uint64_t hits = circuit_.samples(whole); hits != 0) {
    Model model(circuit_.size());
    for (const GateId id : circuit_.cone({&whole, 1})) {
      model.set(id, (circuit_.gate(id).samples >> std::countr_zero(hits) & 1) != 0);
    }
    return model;
  }
  circuit_.budget().enforce("the SAT solver");
  if (!engine_) engine_ = std::make_unique<Engine>(circuit_);
  for (const Wire condition : std::exchange(pending_, {})) engine_->require(condition);
  return engine_->solve(goal);
}

std::optional<Model> Solver::find_small(Wire goal) {
  std::optional<Model> model = find(goal);
  if (!model) return model;
  const Wire whole = circuit_.bit_and(required_, goal);
  const std::vector<GateId> cone = circuit_.cone({&whole, 1});
  Model small(circuit_.size());
  for (const GateId id : cone) small.set(id, model->holds(wire_of(id)));
  if (!holds_in(small, circuit_, cone, whole)) throw std::logic_error("a model does not hold");
  std::size_t steps = 0;
  for (auto id = cone.rbegin(); id != cone.rend() && steps < shrinking_steps; ++id) {
    if (circuit_.gate(*id).has_operands() || !small.holds(wire_of(*id))) continue;
    small.set(*id, false);
    if (!holds_in(small, circuit_, cone, whole)) small.set(*id, true);
    steps += cone.size();
  }
  return small;
}

}  // namespace tfun::prove::sat
