// The parity of level i is the coefficient of x_0 ... x_(i-1) in output bit i, and one coefficient
// can be had without the rest. Start from the polynomial whose only term is the output's gate, and
// replace gates by their definitions, those that read x_(i-1) first. A term that can no longer come
// to hold x_(i-1) is dropped; from the others it is divided out. Then go on with x_(i-2).
//
// This is the descent with gates for nodes. It needs no rule for each operator, and so it takes an
// AND of two variables too. Between two variables the polynomial is in the carries alone, and it
// stays small for as long as few of them are multiplied together. Whatever misses a variable, as
// 4g does in f + 4g, is dropped without being opened.
#include "prove/sat/parity.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "prove/sat/levels.h"

namespace tfun::prove {
namespace sat {
namespace {

/// Substitutions for one level. Past this the growth is exponential in all that was tried.
constexpr std::size_t most_substitutions = std::size_t{1} << 18;
/// Factors in all the polynomials that are remembered.
constexpr std::size_t most_remembered = std::size_t{1} << 21;

/// A gate's rank above its number, so that a gate sorts after everything that it reads.
using Factor = std::uint64_t;
/// Distinct factors, the greatest first.
using Term = std::vector<Factor>;
using Polynomial = std::set<Term, std::greater<>>;

Width rank_of(const Term& term) { return term.empty() ? 0 : static_cast<Width>(term[0] >> 32); }

void toggle(Polynomial& sum, Term term) {
  const auto [place, added] = sum.insert(std::move(term));
  if (!added) sum.erase(place);
}

class Rewriter {
 public:
  explicit Rewriter(Circuit& circuit) : circuit_(circuit) {}

  /// The XOR of `wire` over all values of the variables of ranks 1 to `top`, one to a rank. It
  /// reads no higher one. The result reads the parameters alone.
  Wire parity(Wire wire, Width top) {
    if (factors_remembered_ > most_remembered) {
      known_.clear();
      factors_remembered_ = 0;
    }
    substitutions_ = 0;
    Polynomial sum;
    add_product(sum, {}, wire, always, top);
    std::vector<std::pair<Width, Polynomial>> passed;
    std::optional<Wire> result;
    for (Width rank = top; rank > 0 && !sum.empty() && !result; --rank) {
      if (const auto found = known_.find({rank, sum}); found != known_.end()) {
        result = found->second;
      } else {
        passed.emplace_back(rank, sum);
        sum = coefficient(std::move(sum), rank);
      }
    }
    if (!result) result = as_wire(sum);
    for (auto& state : passed) {
      for (const Term& term : state.second) factors_remembered_ += term.size();
      known_.emplace(std::move(state), *result);
    }
    return *result;
  }

 private:
  [[nodiscard]] Term times(Term term, Wire wire) const {
    if (gate_of(wire) == 0) return term;
    const Factor factor = Factor{circuit_.rank(wire)} << 32 | gate_of(wire);
    const auto place = std::lower_bound(term.begin(), term.end(), factor, std::greater<>());
    if (place == term.end() || *place != factor) term.insert(place, factor);
    return term;
  }

  /// Adds those terms of `term * a * b` that read the variable of this rank. A negated wire is
  /// its gate plus 1.
  void add_product(Polynomial& sum, const Term& term, Wire a, Wire b, Width rank) const {
    const auto parts = [](Wire wire) {
      if (gate_of(wire) == 0) return wire == always ? Wires{always} : Wires{};
      return is_negated(wire) ? Wires{wire, always} : Wires{wire};
    };
    for (const Wire first : parts(a)) {
      for (const Wire second : parts(b)) {
        Term product = times(times(term, first), second);
        if (rank_of(product) >= rank) toggle(sum, std::move(product));
      }
    }
  }

  /// Of the variable of this rank, which each term reads.
  Polynomial coefficient(Polynomial sum, Width rank) {
    Polynomial result;
    while (!sum.empty()) {
      if (++substitutions_ > most_substitutions) throw OutOfBudget("the parity has too many terms");
      if (substitutions_ % 256 == 1) circuit_.budget().enforce("working out the parity");
      Term term = std::move(sum.extract(sum.begin()).value());
      const Gate& gate = circuit_.gate(static_cast<GateId>(term.front()));
      term.erase(term.begin());
      if (gate.kind == Gate::Kind::conjunction) {
        add_product(sum, term, gate.a, gate.b, rank);
      } else if (gate.kind == Gate::Kind::sum) {
        add_product(sum, term, gate.a, always, rank);
        add_product(sum, term, gate.b, always, rank);
      } else if (rank_of(term) + 1 == rank) {
        toggle(result, std::move(term));
      }
    }
    return result;
  }

  Wire as_wire(const Polynomial& sum) {
    Wire total = never;
    for (const Term& term : sum) {
      Wire product = always;
      for (const Factor factor : term) {
        product = circuit_.bit_and(product, wire_of(static_cast<GateId>(factor)));
      }
      total = circuit_.bit_xor(total, product);
    }
    return total;
  }

  Circuit& circuit_;
  /// A level soon meets a polynomial that the one below has met, and then has its answer.
  std::map<std::pair<Width, Polynomial>, Wire> known_;
  std::size_t factors_remembered_ = 0;
  std::size_t substitutions_ = 0;
};

void climb_parities(const Program& program, const Budget& budget, Levels& result) {
  Circuit circuit(budget);
  Solver solver(circuit);
  Rewriter rewriter(circuit);
  const Blasted words = blast(circuit, program);
  for (; result.proved < program.width; ++result.proved) {
    const Width level = result.proved;
    const Wires bit = slice(words.outputs, level);
    const Wire offset = circuit.vary(bit, level + 1, [](Wire) { return Change{}; }).front().base;
    const Wire odd = rewriter.parity(offset, level);
    if (const std::optional<Model> model = solver.find_small(Circuit::bit_not(odd))) {
      result.refuted = true;
      result.parameters = model->parameters(program, words);
      return;
    }
  }
}

}  // namespace
}  // namespace sat

Levels transitive_by_rewriting(const Program& program, Width from, const Budget& budget) {
  Levels result{.proved = from};
  try {
    while (result.proved < program.width && !result.refuted) {
      sat::climb_parities(sat::wide_enough(program, result.proved), budget, result);
    }
  } catch (const OutOfBudget& error) {
    result.reason = fmt::format("at bit {}, {}", result.proved, error.what());
  }
  return result;
}

}  // namespace tfun::prove
