#include "prove/descent/polynomial.h"

#include <algorithm>
#include <bit>
#include <iterator>

namespace tfun::prove::descent {
namespace {

// Past these sizes a value is left whole, as one factor. That loses cancellations, never meaning.
constexpr std::size_t max_terms = 96;
constexpr std::size_t max_degree = 8;
constexpr std::size_t max_atoms = 6;
constexpr Width max_coefficient_bits = 2 * max_width;

bool is_constant_polynomial(const Polynomial& polynomial) {
  return polynomial.empty() || (polynomial.size() == 1 && polynomial.begin()->first.empty());
}

Polynomial constant_polynomial(const Rational& value) {
  return value == 0 ? Polynomial{} : Polynomial{{{}, value}};
}

std::vector<NodeId> united(const std::vector<NodeId>& a, const std::vector<NodeId>& b) {
  std::vector<NodeId> both;
  std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
  return both;
}

/// The bits of `row`, one for each of `all`, that belong to `some`.
unsigned projected(unsigned row, const std::vector<NodeId>& all, const std::vector<NodeId>& some) {
  unsigned result = 0;
  for (std::size_t k = 0; k < some.size(); ++k) {
    const auto place = std::lower_bound(all.begin(), all.end(), some[k]) - all.begin();
    result |= (row >> place & 1) << k;
  }
  return result;
}

/// The coefficient of each conjunction: the Möbius transform of a truth table.
std::vector<int> conjunction_weights(std::uint64_t table, std::size_t atoms) {
  std::vector<int> weights(std::size_t{1} << atoms);
  for (std::size_t row = 0; row < weights.size(); ++row)
    weights[row] = static_cast<int>(table >> row & 1);
  for (std::size_t bit = 1; bit < weights.size(); bit *= 2) {
    for (std::size_t row = 0; row < weights.size(); ++row) {
      if ((row & bit) != 0) weights[row] -= weights[row ^ bit];
    }
  }
  return weights;
}

}  // namespace

void add_multiple(Polynomial& sum, const Polynomial& term, const Rational& factor) {
  for (const auto& [monomial, coefficient] : term) {
    if ((sum[monomial] += factor * coefficient) == 0) sum.erase(monomial);
  }
}

Normaliser::Normaliser(const Program& model, Expansion expansion)
    : b_(Builder::like(model)), expansion_(expansion), input_(b_.input(model.inputs[0])) {}

std::vector<Polynomial> Normaliser::expand(const Program& program, const Polynomial& x) {
  std::vector<Polynomial> values(program.nodes.size());
  std::vector<std::optional<Bitwise>> tables(values.size());
  const auto table_of = [&](NodeId id) {
    return tables[id] ? *tables[id] : bitwise_of(values[id]);
  };
  for (NodeId id = 0; id < values.size(); ++id) {
    const Node& node = program.nodes[id];
    const Polynomial& a = values[node.a];
    const Polynomial& b = values[node.b];
    Polynomial value;
    switch (node.op) {
      case Op::input: value = x; break;
      case Op::parameter: value = polynomial_of(b_.copy(program, id, {})); break;
      case Op::constant: value = constant_polynomial(*program.constant(id)); break;
      case Op::add:
      case Op::sub: add_multiple(value = a, b, node.op == Op::add ? 1 : -1); break;
      case Op::shl: add_multiple(value, a, power_of_two(node.index)); break;
      case Op::mul: value = product(a, b); break;
      case Op::ratio:
      case Op::power: value = opaque(node.op, a, b); break;
      default:
        if (expansion_ == Expansion::full) {
          const Bitwise left = table_of(node.a);
          tables[id] = combined(node.op, left, table_of(node.b));
        }
        value = tables[id] ? polynomial_of(*tables[id]) : opaque(node.op, a, b);
    }
    values[id] = bounded(std::move(value));
  }
  return values;
}

Polynomial Normaliser::polynomial_of(NodeId node) const {
  if (const Rational* value = b_.program().constant(node)) return constant_polynomial(*value);
  return {{{node}, 1}};
}

Polynomial Normaliser::polynomial_of(const Bitwise& function) {
  const std::vector<int> weights = conjunction_weights(function.table, function.atoms.size());
  Polynomial sum;
  for (unsigned subset = 0; subset < weights.size(); ++subset) {
    if (weights[subset] == 0) continue;
    const NodeId term = conjunction(function.atoms, subset);
    const auto meaning = meanings_.find(term);
    add_multiple(sum, meaning != meanings_.end() ? meaning->second : polynomial_of(term),
                 weights[subset]);
  }
  return sum;
}

NodeId Normaliser::conjunction(const std::vector<NodeId>& atoms, unsigned subset) {
  std::vector<NodeId> members;
  NodeId fixed = b_.number(-1);
  std::optional<NodeId> moving;
  for (std::size_t k = 0; k < atoms.size(); ++k) {
    if ((subset >> k & 1) == 0) continue;
    if (b_.program().constant(atoms[k]) != nullptr) {
      fixed = b_.bit_and(fixed, atoms[k]);
    } else {
      moving = moving ? b_.bit_and(*moving, atoms[k]) : atoms[k];
      members.push_back(atoms[k]);
    }
  }
  if (!moving || fixed == b_.number(0)) return fixed;
  if (fixed != b_.number(-1)) {
    moving = b_.bit_and(*moving, fixed);
    members = united(members, {fixed});
  }
  if (members.size() > 1) conjunctions_.try_emplace(*moving, members);
  return *moving;
}

Polynomial Normaliser::product(const Polynomial& a, const Polynomial& b) {
  const bool scales = is_constant_polynomial(a) || is_constant_polynomial(b);
  if (!scales && (expansion_ == Expansion::linear || a.size() * b.size() > 4 * max_terms)) {
    return opaque(Op::mul, a, b);
  }
  Polynomial result;
  for (const auto& [left, left_coefficient] : a) {
    for (const auto& [right, right_coefficient] : b) {
      Monomial both;
      std::merge(left.begin(), left.end(), right.begin(), right.end(), std::back_inserter(both));
      if (both.size() > max_degree) return opaque(Op::mul, a, b);
      add_multiple(result, {{both, left_coefficient}}, right_coefficient);
    }
  }
  return result;
}

Polynomial Normaliser::bounded(Polynomial polynomial) {
  const auto is_huge = [](const auto& term) {
    return bit_length(term.second.get_num()) + bit_length(term.second.get_den()) >
           max_coefficient_bits;
  };
  if (polynomial.size() <= max_terms &&
      std::none_of(polynomial.begin(), polynomial.end(), is_huge)) {
    return polynomial;
  }
  return {{{node_of(polynomial)}, 1}};
}

Polynomial Normaliser::opaque(Op op, const Polynomial& a, const Polynomial& b) {
  NodeId left = node_of(a);
  NodeId right = node_of(b);
  if (op != Op::ratio && op != Op::power && left > right) std::swap(left, right);
  return polynomial_of(b_.binary(op, left, right));
}

Normaliser::Bitwise Normaliser::bitwise_of(const Polynomial& polynomial) {
  if (std::optional<Bitwise> function = recognised(polynomial)) return *function;
  // Of a value and its complement -1 - v, one stands for both.
  const bool complemented = polynomial.rbegin()->second < 0;
  Polynomial positive = complemented ? constant_polynomial(-1) : Polynomial{};
  add_multiple(positive, polynomial, complemented ? -1 : 1);
  const NodeId atom = node_of(positive);
  meanings_.try_emplace(atom, positive);
  return {{atom}, complemented ? 0b01U : 0b10U};
}

/// A sum of conjunctions is bitwise iff it is 0 or 1 wherever each atom is 0 or 1. The constant
/// term counts -1 as 1, since -1 has every bit set.
std::optional<Normaliser::Bitwise> Normaliser::recognised(const Polynomial& polynomial) const {
  const auto atoms_of = [&](const Monomial& monomial) {
    const auto found = monomial.empty() ? conjunctions_.end() : conjunctions_.find(monomial[0]);
    return found != conjunctions_.end() ? found->second : monomial;
  };
  Bitwise function;
  for (const auto& term : polynomial) {
    function.atoms = united(function.atoms, atoms_of(term.first));
    if (term.first.size() > 1 || function.atoms.size() > max_atoms) return std::nullopt;
  }
  for (unsigned row = 0; row >> function.atoms.size() == 0; ++row) {
    Rational value;
    for (const auto& [monomial, coefficient] : polynomial) {
      const std::vector<NodeId> atoms = atoms_of(monomial);
      if (projected(row, function.atoms, atoms) != mask64(atoms.size())) continue;
      value += monomial.empty() ? -coefficient : coefficient;
    }
    if (value != 0 && value != 1) return std::nullopt;
    if (value == 1) function.table |= std::uint64_t{1} << row;
  }
  return function;
}

std::optional<Normaliser::Bitwise> Normaliser::combined(Op op, const Bitwise& a, const Bitwise& b) {
  Bitwise result{united(a.atoms, b.atoms)};
  if (result.atoms.size() > max_atoms) return std::nullopt;
  for (unsigned row = 0; row >> result.atoms.size() == 0; ++row) {
    const std::uint64_t p = a.table >> projected(row, result.atoms, a.atoms) & 1;
    const std::uint64_t q = b.table >> projected(row, result.atoms, b.atoms) & 1;
    result.table |= (op == Op::bit_and ? p & q : op == Op::bit_or ? p | q : p ^ q) << row;
  }
  return result;
}

NodeId Normaliser::node_of(const Polynomial& polynomial) {
  std::optional<NodeId> sum;
  const auto include = [&](Op op, NodeId term) { sum = sum ? b_.binary(op, *sum, term) : term; };
  // The descent's rule for XOR decides more than its rules for the same thing as a sum.
  if (const auto function = polynomial.size() > 1 ? recognised(polynomial) : std::nullopt) {
    const std::vector<int> weights = conjunction_weights(function->table, function->atoms.size());
    for (unsigned subset = 0; subset < weights.size(); ++subset) {
      if (weights[subset] % 2 != 0) include(Op::bit_xor, conjunction(function->atoms, subset));
    }
    return sum ? *sum : b_.number(0);
  }
  for (const auto& [monomial, coefficient] : polynomial) {
    std::optional<NodeId> term;
    for (const NodeId factor : monomial) term = term ? b_.mul(*term, factor) : factor;
    const NodeId scale = b_.constant(coefficient);
    include(Op::add, !term ? scale : coefficient == 1 ? *term : b_.mul(*term, scale));
  }
  return sum ? *sum : b_.number(0);
}

}  // namespace tfun::prove::descent
