// Questions about a Circuit, answered from its samples or else by CaDiCaL, which is given the
// clauses of only those gates that a question reads.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "prove/sat/circuit.h"

namespace tfun::prove::sat {

/// Values of a circuit's variables.
class Model {
 public:
  explicit Model(std::size_t gates) : values_(gates) {}

  void set(GateId id, bool value) { values_[id] = value; }
  /// These read variables and constants.
  [[nodiscard]] bool holds(Wire wire) const { return values_[gate_of(wire)] != is_negated(wire); }
  [[nodiscard]] Integer number(const Wires& word) const;
  [[nodiscard]] std::vector<Integer> numbers(const std::vector<Wires>& words) const;
  [[nodiscard]] Assignment parameters(const Program& program, const Blasted& words) const;

 private:
  std::vector<bool> values_;
};

/// Keeps what it has learnt from one question to the next. The circuit must outlive it.
class Solver {
 public:
  explicit Solver(Circuit& circuit);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver();

  /// Holds in every later answer.
  void require(Wire condition);
  /// An input at which `goal` holds; nothing if it is proved that there is none. Throws
  /// OutOfBudget when the circuit's budget ends.
  std::optional<Model> find(Wire goal = always);
  /// The same, with as many variables cleared as a short search manages.
  std::optional<Model> find_small(Wire goal = always);

 private:
  class Engine;

  Circuit& circuit_;
  Wire required_ = always;
  /// Conditions that the engine has not been told yet.
  Wires pending_;
  /// Made at the first question that the samples do not answer.
  std::unique_ptr<Engine> engine_;
};

}  // namespace tfun::prove::sat
