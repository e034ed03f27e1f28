// Dropping what cannot change a profile.
//
// Flips and parities depend on f's van der Put coefficients b only through b mod 2 at each point
// and the sum of b mod 4 over each level. So for any T-function g, neither f + 4g nor f XOR 4g
// differs from f. Nor does f + 2(g(x + 1) + g(x)): x + 1 only permutes each level, so the two
// sums of g's slope cancel. The second is the paper's form 1 + x + 2(g(x + 1) - g(x)).
#include <algorithm>

#include "core/simplify.h"
#include "prove/descent/lower.h"
#include "prove/descent/polynomial.h"

namespace tfun::prove::descent {
namespace {

/// Each try at cancelling a term expands it once more.
constexpr int max_cancellations = 64;

/// With coefficients -1, 1 or 2, which also keeps the automaton's carries few.
Polynomial modulo_four(const Polynomial& polynomial) {
  Polynomial result;
  for (const auto& [monomial, coefficient] : polynomial) {
    const Integer low = residue(coefficient, 2);
    if (low != 0) result.emplace(monomial, low == 3 ? Integer(-1) : low);
  }
  return result;
}

/// The terms that are more than powers of x.
std::size_t hard_terms(const Polynomial& polynomial, NodeId x) {
  return std::count_if(polynomial.begin(), polynomial.end(), [&](const auto& term) {
    return std::any_of(term.first.begin(), term.first.end(), [&](NodeId id) { return id != x; });
  });
}

Polynomial without_differences(Normaliser& normaliser, Polynomial f) {
  const NodeId x = normaliser.node_of(normaliser.input());
  Polynomial successor = normaliser.input();
  successor[{}] = 1;
  int tries = 0;
  for (const auto& [monomial, coefficient] : Polynomial(f)) {
    const Polynomial g{{monomial, 1}};
    if (hard_terms(g, x) == 0 || !f.contains(monomial) || ++tries > max_cancellations) continue;
    const NodeId root = normaliser.node_of(g);
    const Program program = normaliser.builder().finish(root);
    Polynomial candidate = f;
    add_multiple(candidate, g, 2);
    add_multiple(candidate, normaliser.expand(program, successor)[program.outputs[0]], 2);
    candidate = modulo_four(candidate);
    if (hard_terms(candidate, x) < hard_terms(f, x)) f = std::move(candidate);
  }
  return f;
}

}  // namespace

Program reduce(const Program& program, Expansion expansion) {
  const Program lowered = lower(program);
  Normaliser normaliser(lowered, expansion);
  const std::vector<Polynomial> values = normaliser.expand(lowered, normaliser.input());
  NodeId root = lowered.outputs[0];
  while (lowered.nodes[root].op == Op::bit_xor) {
    const Node& node = lowered.nodes[root];
    if (modulo_four(values[node.b]).empty()) {
      root = node.a;
    } else if (modulo_four(values[node.a]).empty()) {
      root = node.b;
    } else {
      break;
    }
  }
  const NodeId result =
      normaliser.node_of(without_differences(normaliser, modulo_four(values[root])));
  return simplify(normaliser.builder().finish(result));
}

}  // namespace tfun::prove::descent
