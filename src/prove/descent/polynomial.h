// A normal form that undoes mixed Boolean-arithmetic disguises.
//
// Any bitwise function of some values is a sum of their conjunctions with integer coefficients:
// a | b is a + b - (a & b), and a ^ b is a + b - 2(a & b). Written so, and multiplied out, a
// program is a polynomial in conjunctions, in which whatever cancels does so on sight.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "core/builder.h"
#include "prove/descent/parts.h"

namespace tfun::prove::descent {

/// Its factors in order, as nodes of the Normaliser's builder. Empty for the constant term.
using Monomial = std::vector<NodeId>;
using Polynomial = std::map<Monomial, Rational>;

/// sum += factor * term.
void add_multiple(Polynomial& sum, const Polynomial& term, const Rational& factor);

class Normaliser {
 public:
  Normaliser(const Program& model, Expansion expansion);

  /// The polynomial x.
  [[nodiscard]] Polynomial input() const { return {{{input_}, 1}}; }
  /// Each node of a lowered program, with `x` for its input.
  std::vector<Polynomial> expand(const Program& program, const Polynomial& x);
  /// Equal polynomials give the same node.
  NodeId node_of(const Polynomial& polynomial);
  [[nodiscard]] const Builder& builder() const { return b_; }

 private:
  /// A bitwise function of at most six nodes; bit k of `table` is its value where the nodes'
  /// bits are those of k.
  struct Bitwise {
    std::vector<NodeId> atoms;
    std::uint64_t table = 0;
  };

  Polynomial polynomial_of(NodeId node) const;
  Polynomial polynomial_of(const Bitwise& function);
  Polynomial product(const Polynomial& a, const Polynomial& b);
  Polynomial bounded(Polynomial polynomial);
  Polynomial opaque(Op op, const Polynomial& a, const Polynomial& b);
  Bitwise bitwise_of(const Polynomial& polynomial);
  [[nodiscard]] std::optional<Bitwise> recognised(const Polynomial& polynomial) const;
  static std::optional<Bitwise> combined(Op op, const Bitwise& a, const Bitwise& b);
  NodeId conjunction(const std::vector<NodeId>& atoms, unsigned subset);

  Builder b_;
  Expansion expansion_;
  NodeId input_;
  /// The atoms of each conjunction, and the polynomial that each atom stands for.
  std::map<NodeId, std::vector<NodeId>> conjunctions_;
  std::map<NodeId, Polynomial> meanings_;
};

}  // namespace tfun::prove::descent
