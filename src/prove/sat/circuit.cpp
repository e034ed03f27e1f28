#include "prove/sat/circuit.h"

#include <fmt/core.h>

#include <algorithm>
#include <queue>
#include <utility>

#include "core/evaluate.h"
#include "core/split_mix.h"
#include "prove/bit_blaster.h"

namespace tfun::prove::sat {
namespace {

// What a gate costs once the solver has its clauses and their watch lists.
constexpr double bytes_a_gate = 600;
constexpr double seconds_a_gate = 2e-6;
constexpr double most_addressable_gates = 0x1p30;
constexpr double steps_a_clock_reading = 0x1p14;

std::uint64_t scrambled(std::uint64_t word) { return SplitMix(word)(); }

/// Faults hide behind long carries, so the samples lean to the edges: all zeros, all ones, then
/// eight sparse inputs and eight dense ones. The rest are uniform.
std::uint64_t sample_variable(std::uint64_t seed) {
  const std::uint64_t uniform = scrambled(seed);
  const std::uint64_t rare = scrambled(seed + 1) & scrambled(seed + 2) & uniform;
  constexpr std::uint64_t sparse = 0xffU << 2;
  constexpr std::uint64_t dense = 0xffU << 10;
  return 2 | (rare & sparse) | (~rare & dense) | (uniform << 18);
}

}  // namespace

Circuit::Circuit(const Budget& budget)
    : budget_(budget),
      most_gates_(std::min({static_cast<double>(budget.memory()) / bytes_a_gate,
                            budget.seconds_left() / seconds_a_gate, most_addressable_gates})),
      gates_(1),
      slots_(256) {}

void Circuit::spend(double steps) {
  steps_since_clock_ += steps;
  if (steps_since_clock_ < steps_a_clock_reading) return;
  steps_since_clock_ = 0;
  budget_.enforce("building the circuit");
}

void Circuit::expect(double gates) {
  spend(gates);
  const double total = static_cast<double>(size()) + gates;
  if (total <= most_gates_) return;
  const bool fits_memory = total * bytes_a_gate <= static_cast<double>(budget_.memory());
  throw OutOfBudget(fmt::format("the circuit would have {:.2g} gates or more, too many for {}",
                                total, fits_memory ? "--timeout" : "--memory"));
}

void Circuit::place(GateId id) {
  std::size_t at = gates_[id].signature & (slots_.size() - 1);
  while (slots_[at] != 0) at = (at + 1) & (slots_.size() - 1);
  slots_[at] = id;
}

Wire Circuit::insert(const Gate& gate) {
  expect(1);
  const auto id = static_cast<GateId>(size());
  gates_.push_back(gate);
  if (2 * size() > slots_.size()) {
    slots_.assign(4 * slots_.size(), 0);
    for (GateId earlier = 1; earlier < id; ++earlier) place(earlier);
  }
  place(id);
  return wire_of(id);
}

template <class Predicate>
Wire Circuit::find(std::uint64_t signature, Predicate matches) {
  const std::size_t last = slots_.size() - 1;
  for (std::size_t at = signature & last; slots_[at] != 0; at = (at + 1) & last) {
    if (gates_[slots_[at]].signature == signature && matches(slots_[at])) {
      return wire_of(slots_[at]);
    }
  }
  return always;
}

Wire Circuit::variable(Width rank) {
  const std::uint64_t signature = scrambled(size());
  return insert({.kind = Gate::Kind::variable,
                 .rank = rank,
                 .signature = signature,
                 .samples = sample_variable(signature)});
}

Wires Circuit::variables(std::size_t count, Width rank) {
  Wires wires(count);
  for (Wire& wire : wires) wire = variable(rank);
  return wires;
}

Wire Circuit::bit_and(Wire a, Wire b) {
  if (a > b) std::swap(a, b);
  if (a == never || a == bit_not(b)) return never;
  if (a == always || a == b) return b;
  if (const Gate& later = gates_[gate_of(b)]; later.kind == Gate::Kind::conjunction) {
    if (later.a == bit_not(a) || later.b == bit_not(a)) return is_negated(b) ? a : never;
    if (!is_negated(b) && (later.a == a || later.b == a)) return b;
  }
  const std::uint64_t signature = scrambled(std::uint64_t{a} << 32 | b);
  const Wire known = find(signature, [&](GateId id) {
    return gates_[id].kind == Gate::Kind::conjunction && gates_[id].a == a && gates_[id].b == b;
  });
  if (known != always) return known;
  return insert({Gate::Kind::conjunction, std::max(rank(a), rank(b)), a, b, signature,
                 samples(a) & samples(b)});
}

/// Opens the latest sum until everything has cancelled, or something is left that cannot.
bool Circuit::sum_is_zero(GateId a, GateId b, GateId c) {
  std::priority_queue<GateId> terms;
  for (const GateId id : {a, b, c}) terms.push(id);
  while (!terms.empty()) {
    spend(1);
    const GateId latest = terms.top();
    terms.pop();
    if (!terms.empty() && terms.top() == latest) {
      terms.pop();
    } else if (gates_[latest].kind == Gate::Kind::sum) {
      terms.push(gate_of(gates_[latest].a));
      terms.push(gate_of(gates_[latest].b));
    } else {
      return false;
    }
  }
  return true;
}

Wire Circuit::bit_xor(Wire a, Wire b) {
  const Wire negation = (a ^ b) & 1;
  const GateId first = gate_of(std::min(a, b));
  const GateId second = gate_of(std::max(a, b));
  if (first == second) return negation;
  if (first == 0) return wire_of(second) ^ negation;
  const Gate& p = gates_[first];
  const Gate& q = gates_[second];
  const Gate sum{Gate::Kind::sum, std::max(p.rank, q.rank),  wire_of(first),
                 wire_of(second), p.signature ^ q.signature, p.samples ^ q.samples};
  const Wire known = find(sum.signature, [&](GateId id) { return sum_is_zero(first, second, id); });
  return (known != always ? known : insert(sum)) ^ negation;
}

Wire Circuit::any(std::span<const Wire> wires) {
  Wire result = never;
  for (const Wire wire : wires) result = bit_or(result, wire);
  return result;
}

Wire Circuit::same(std::span<const Wire> a, std::span<const Wire> b) {
  Wire differ = never;
  for (std::size_t k = 0; k < a.size(); ++k) differ = bit_or(differ, bit_xor(a[k], b[k]));
  return bit_not(differ);
}

std::vector<GateId> Circuit::cone(std::span<const Wire> roots, Width least_rank) {
  marks_.resize(size());
  std::vector<GateId> found;
  const auto visit = [&](Wire wire) {
    const GateId id = gate_of(wire);
    if (id == 0 || marks_[id] != 0 || gates_[id].rank < least_rank) return;
    marks_[id] = 1;
    found.push_back(id);
  };
  for (const Wire root : roots) visit(root);
  for (std::size_t next = 0; next < found.size(); ++next) {
    visit(gates_[found[next]].a);
    visit(gates_[found[next]].b);
  }
  for (const GateId id : found) marks_[id] = 0;
  std::sort(found.begin(), found.end());
  spend(static_cast<double>(found.size()));
  return found;
}

// The second input has no circuit of its own. The difference of a sum is the sum of the
// differences, in which all that is shared has cancelled; and where a gate's operands do not
// differ, the solver sees by unit propagation alone that the gate does not.
std::vector<Change> Circuit::vary(std::span<const Wire> roots, Width least_rank,
                                  const std::function<Change(Wire)>& change_of) {
  const std::vector<GateId> ids = cone(roots, least_rank);
  std::vector<Change> changes;
  changes.reserve(ids.size());
  const auto changed = [&](Wire wire) {
    if (gate_of(wire) == 0 || rank(wire) < least_rank) return Change{wire, never};
    Change change = changes[std::lower_bound(ids.begin(), ids.end(), gate_of(wire)) - ids.begin()];
    change.base ^= wire & 1;
    return change;
  };
  for (const GateId id : ids) {
    const Gate gate = gates_[id];
    if (gate.kind == Gate::Kind::variable) {
      changes.push_back(change_of(wire_of(id)));
      continue;
    }
    const Change a = changed(gate.a);
    const Change b = changed(gate.b);
    if (gate.kind == Gate::Kind::sum) {
      changes.push_back({bit_xor(a.base, b.base), bit_xor(a.delta, b.delta)});
      continue;
    }
    const Wire through_a = a.delta == never ? never : bit_and(a.delta, bit_xor(b.base, b.delta));
    const Wire through_b = bit_and(a.base, b.delta);
    changes.push_back({bit_and(a.base, b.base), bit_xor(through_a, through_b)});
  }
  std::vector<Change> result;
  result.reserve(roots.size());
  for (const Wire root : roots) result.push_back(changed(root));
  return result;
}

Blasted blast(Circuit& circuit, const Program& program) {
  const Width carrier = program.carrier();
  Blasted words;
  words.inputs.resize(program.inputs.size());
  for (Width level = 0; level < program.width; ++level) {
    for (Wires& input : words.inputs) input.push_back(circuit.variable(level + 1));
  }
  for (std::size_t i = 0; i < program.parameters.size(); ++i) {
    words.parameters.push_back(circuit.variables(std::min(program.parameter_bits(i), carrier), 0));
  }
  const auto resized = [](std::vector<Wires> all, Width bits) {
    for (Wires& word : all) word.resize(bits, never);
    return all;
  };
  // The interpreter holds every constant at once, a wire to a bit.
  circuit.expect(static_cast<double>(program.constants.size()) * carrier * sizeof(Wire) /
                 bytes_a_gate);
  BitBlaster<Circuit> domain(circuit, carrier);
  words.outputs = resized(
      evaluate(program, domain, resized(words.inputs, carrier), resized(words.parameters, carrier)),
      program.width);
  return words;
}

Wires joined(const std::vector<Wires>& words) {
  Wires all;
  for (const Wires& word : words) all.insert(all.end(), word.begin(), word.end());
  return all;
}

Wires slice(const std::vector<Wires>& words, Width level) {
  Wires bits;
  for (const Wires& word : words) bits.push_back(word[level]);
  return bits;
}

Wires constant_word(const Integer& value, std::size_t bits) {
  Wires word(bits);
  for (Width k = 0; k < bits; ++k) word[k] = Circuit::constant(bit_at(value, k));
  return word;
}

}  // namespace tfun::prove::sat
