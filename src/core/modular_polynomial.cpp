// What kind of polynomial a modular program is, if it is one. Theorems about large primes need the
// terms themselves, and those about denominators need only the degree.
#include <algorithm>

#include "core/modular.h"

namespace tfun::modular {
namespace {

constexpr std::size_t max_terms = 32;

/// The exponent of a power node, if it is a natural number.
std::optional<Integer> natural_exponent(const Program& program, const Node& node) {
  const Rational* value = program.constant(node.b);
  if (value == nullptr || value->get_den() != 1 || *value < 0) return std::nullopt;
  return value->get_num();
}

/// Each operation gives nothing once there are too many terms.
class TermRing {
 public:
  explicit TermRing(const Integer& modulus) : modulus_(modulus) {}

  [[nodiscard]] std::optional<Terms> constant(const Rational& value) const {
    if (gcd(value.get_den(), modulus_) != 1) return std::nullopt;
    return tidied({{0, value.get_num() * inverse(value.get_den(), modulus_)}});
  }

  [[nodiscard]] std::optional<Terms> sum(Terms a, const Terms& b, int sign) const {
    for (const auto& [exponent, coefficient] : b) a[exponent] += sign * coefficient;
    return tidied(std::move(a));
  }

  [[nodiscard]] std::optional<Terms> product(const std::optional<Terms>& a,
                                             const std::optional<Terms>& b) const {
    if (!a || !b) return std::nullopt;
    Terms result;
    for (const auto& [i, x] : *a) {
      for (const auto& [j, y] : *b) result[i + j] += x * y;
    }
    return tidied(std::move(result));
  }

  [[nodiscard]] std::optional<Terms> raised(const Terms& base, const Integer& exponent) const {
    std::optional<Terms> result = constant(1);
    for (Width k = bit_length(exponent); k-- > 0;) {
      result = product(result, result);
      if (bit_at(exponent, k)) result = product(result, base);
    }
    return result;
  }

 private:
  [[nodiscard]] std::optional<Terms> tidied(Terms terms) const {
    for (auto& term : terms) term.second = reduced(term.second, modulus_);
    std::erase_if(terms, [](const auto& term) { return term.second == 0; });
    if (terms.size() > max_terms) return std::nullopt;
    if (!terms.empty() && bit_length(terms.rbegin()->first) > max_width) return std::nullopt;
    return terms;
  }

  const Integer& modulus_;
};

std::optional<Terms> terms_of_node(const Program& program, NodeId id,
                                   const std::vector<Terms>& known, const TermRing& ring) {
  const Node& node = program.nodes[id];
  const Terms& a = known[node.a];
  const Terms& b = known[node.b];
  switch (node.op) {
    case Op::input: return Terms{{1, 1}};
    case Op::constant: return ring.constant(*program.constant(id));
    case Op::add: return ring.sum(a, b, 1);
    case Op::sub: return ring.sum(a, b, -1);
    case Op::mul: return ring.product(a, b);
    case Op::shl: return ring.product(a, ring.constant(power_of_two(node.index)));
    case Op::ratio: {
      const Rational* divisor = program.constant(node.b);
      if (divisor == nullptr || *divisor == 0) return std::nullopt;
      return ring.product(a, ring.constant(1 / *divisor));
    }
    case Op::power: {
      const std::optional<Integer> exponent = natural_exponent(program, node);
      return exponent ? ring.raised(a, *exponent) : std::nullopt;
    }
    default: return std::nullopt;
  }
}

}  // namespace

std::optional<std::uint64_t> degree_bound(const Program& program) {
  std::vector<Integer> degrees(program.nodes.size());
  Integer largest;
  for (NodeId id = 0; id < degrees.size(); ++id) {
    const Node& node = program.nodes[id];
    Integer& degree = degrees[id];
    for (const NodeId operand : Operands(node)) degree = std::max(degree, degrees[operand]);
    if (node.op == Op::input) degree = 1;
    if (node.op == Op::mul) degree = degrees[node.a] + degrees[node.b];
    if (node.op == Op::ratio && program.constant(node.b) == nullptr) return std::nullopt;
    if (node.op == Op::power) {
      const std::optional<Integer> exponent = natural_exponent(program, node);
      if (!exponent) return std::nullopt;
      degree *= *exponent;
    }
    if (degree > max_degree) degree = max_degree;
    largest = std::max(largest, degree);
  }
  return largest.get_ui();
}

std::optional<Terms> few_terms(const Program& program, const Integer& modulus) {
  if (program.inputs.size() != 1 || program.outputs.size() != 1) return std::nullopt;
  const TermRing ring(modulus);
  std::vector<Terms> known(program.nodes.size());
  for (NodeId id = 0; id < known.size(); ++id) {
    std::optional<Terms> terms = terms_of_node(program, id, known, ring);
    if (!terms) return std::nullopt;
    known[id] = *std::move(terms);
  }
  return known[program.outputs[0]];
}

}  // namespace tfun::modular
