// A graph of AND and XOR gates, in which no gate is built twice.
//
// AND gates are shared by their operands. XOR gates are shared by their meaning as a sum of ANDs
// and variables, however it is bracketed, so (a ^ b) ^ (c ^ a) is the gate b ^ c. Each gate has a
// signature that is linear in that sum, which finds the candidate; the sums are then compared
// exactly, so nothing rests on the hash.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/budget.h"
#include "core/program.h"

namespace tfun::prove::sat {

/// Twice a gate's number, plus one for its negation.
using Wire = std::uint32_t;
/// A word, the lowest bit first.
using Wires = std::vector<Wire>;
inline constexpr Wire never = 0;
inline constexpr Wire always = 1;

using GateId = std::uint32_t;
constexpr GateId gate_of(Wire wire) { return wire >> 1; }
constexpr bool is_negated(Wire wire) { return (wire & 1) != 0; }
constexpr Wire wire_of(GateId gate) { return gate << 1; }

struct Gate {
  enum class Kind : std::uint8_t { constant, variable, conjunction, sum };
  Kind kind = Kind::constant;
  /// The highest rank of a variable that it reads.
  Width rank = 0;
  /// Earlier gates. Those of a sum are not negated.
  Wire a = never;
  Wire b = never;
  std::uint64_t signature = 0;
  /// Its values at 64 fixed inputs.
  std::uint64_t samples = 0;

  [[nodiscard]] bool has_operands() const { return kind >= Kind::conjunction; }
};

/// A wire at one input, and whether it differs at a second.
struct Change {
  Wire base = never;
  Wire delta = never;
};

/// Growing past the budget's time or memory throws OutOfBudget.
class Circuit {
 public:
  using Bit = Wire;

  explicit Circuit(const Budget& budget);

  /// Bit i of an input has rank i + 1, and what is fixed before the inputs has rank 0.
  Wire variable(Width rank);
  Wires variables(std::size_t count, Width rank);
  static Wire constant(bool value) { return value ? always : never; }
  static Wire bit_not(Wire a) { return a ^ 1; }
  Wire bit_and(Wire a, Wire b);
  Wire bit_xor(Wire a, Wire b);
  Wire bit_or(Wire a, Wire b) { return bit_not(bit_and(bit_not(a), bit_not(b))); }
  Wire any(std::span<const Wire> wires);
  /// Whether two words of one size are the same.
  Wire same(std::span<const Wire> a, std::span<const Wire> b);
  /// Throws unless so many more gates fit the budget.
  void expect(double gates);

  [[nodiscard]] const Budget& budget() const { return budget_; }
  [[nodiscard]] std::size_t size() const { return gates_.size(); }
  [[nodiscard]] const Gate& gate(GateId id) const { return gates_[id]; }
  [[nodiscard]] Width rank(Wire wire) const { return gates_[gate_of(wire)].rank; }
  [[nodiscard]] std::uint64_t samples(Wire wire) const {
    return gates_[gate_of(wire)].samples ^ (is_negated(wire) ? ~std::uint64_t{0} : 0);
  }
  /// The gates of at least this rank that `roots` read, operands first.
  std::vector<GateId> cone(std::span<const Wire> roots, Width least_rank = 0);

  /// Compares `roots` at two inputs. `change_of` is asked for each variable of at least this rank;
  /// the others are shared, and so is each gate that reads only them.
  std::vector<Change> vary(std::span<const Wire> roots, Width least_rank,
                           const std::function<Change(Wire variable)>& change_of);

 private:
  Wire insert(const Gate& gate);
  void place(GateId id);
  /// The first gate of this signature that `matches`, or `always` if there is none.
  template <class Predicate>
  Wire find(std::uint64_t signature, Predicate matches);
  bool sum_is_zero(GateId a, GateId b, GateId c);
  void spend(double steps);

  Budget budget_;
  double most_gates_;
  double steps_since_clock_ = 0;
  std::vector<Gate> gates_;
  /// An open-addressed set of gates, by signature; 0 where empty.
  std::vector<GateId> slots_;
  /// Scratch, a number for each gate; all 0 between calls.
  std::vector<std::uint32_t> marks_;
};

/// A program's circuit. Each word has as many wires as it has bits.
struct Blasted {
  std::vector<Wires> inputs;
  std::vector<Wires> parameters;
  std::vector<Wires> outputs;
};

/// The program's width must be finite.
Blasted blast(Circuit& circuit, const Program& program);

/// The words one after another.
Wires joined(const std::vector<Wires>& words);
/// Bit `level` of each word.
Wires slice(const std::vector<Wires>& words, Width level);
Wires constant_word(const Integer& value, std::size_t bits);

}  // namespace tfun::prove::sat
