// A function that respects congruences is solved modulo each prime, digit by digit modulo its
// power, and modulo the whole by the Chinese remainder theorem. Where a polynomial's slope at a
// root is a unit, Hensel's lemma doubles the digits instead.
#include "use/invert/modular.h"

#include <algorithm>

#include "core/factor.h"
#include "core/modular.h"
#include "tfun/check.h"
#include "use/modular/search.h"

namespace tfun::inversion {
namespace {

using Roots = std::vector<Integer>;

/// The first `most` of start, start + step, … at which f is y.
Roots roots_by_trial(modular::Evaluator& f, const Integer& y, const Integer& start,
                     const Integer& step, std::size_t most, const Budget& budget) {
  const Integer wanted = y % f.modulus();
  Roots roots;
  modular::first_below(f.modulus() / step, "trying each residue", budget, [&](const Integer& i) {
    const Integer x = start + i * step;
    if (f(x) == wanted) roots.push_back(x);
    return roots.size() == most;
  });
  return roots;
}

/// a * x^e + b has one root mod p if e has no factor in common with p - 1.
std::optional<Integer> root_of_binomial(const Program& program, const Integer& y,
                                        const Integer& prime) {
  std::optional<modular::Terms> terms = modular::few_terms(program, prime);
  if (!terms) return std::nullopt;
  const Integer rest = y - (*terms)[0];
  terms->erase(0);
  if (terms->size() != 1 || prime == 2) return std::nullopt;
  const auto& [exponent, factor] = *terms->begin();
  if (gcd(exponent, prime - 1) != 1) return std::nullopt;
  return modular::power(modular::reduced(rest * modular::inverse(factor, prime), prime),
                        modular::inverse(exponent, prime - 1), prime);
}

class RootLifter {
 public:
  RootLifter(const Program& program, const Integer& y, bool is_polynomial, const Budget& budget)
      : program_(program), y_(y), is_polynomial_(is_polynomial), budget_(budget) {}

  /// The first `most` roots mod prime^digits.
  [[nodiscard]] Roots run(const Integer& prime, Width digits, std::size_t most) const {
    Roots roots;
    std::vector<Partial> open{{0, 0}};
    while (!open.empty() && roots.size() < most) {
      budget_.enforce("lifting the preimages");
      const Partial root = std::move(open.back());
      open.pop_back();
      if (root.digits == digits) {
        roots.push_back(root.x);
      } else if (std::optional<Partial> sole = sole_extension(root, prime, digits)) {
        open.push_back(*std::move(sole));
      } else {
        const Integer place = modular::power(prime, root.digits);
        modular::Evaluator f(program_, place * prime);
        const std::size_t wanted = root.digits + 1 == digits ? most : ~std::size_t{0};
        for (Integer& x : roots_by_trial(f, y_, root.x, place, wanted, budget_)) {
          open.push_back({std::move(x), root.digits + 1});
        }
      }
    }
    return roots;
  }

 private:
  struct Partial {
    Integer x;
    Width digits;
  };

  [[nodiscard]] std::optional<Partial> sole_extension(const Partial& root, const Integer& prime,
                                                      Width digits) const {
    if (!is_polynomial_) return std::nullopt;
    if (root.digits == 0) {
      const std::optional<Integer> x = root_of_binomial(program_, y_, prime);
      return x ? std::optional<Partial>({*x, 1}) : std::nullopt;
    }
    const Width doubled = std::min(2 * root.digits, digits);
    const Integer place = modular::power(prime, root.digits);
    modular::Evaluator f(program_, modular::power(prime, doubled));
    const Integer here = f(root.x);
    const Integer slope = modular::reduced(f(root.x + place) - here, f.modulus()) / place;
    if (slope % prime == 0) return std::nullopt;
    const Integer move = (y_ - here) * modular::inverse(slope, f.modulus());
    return Partial{modular::reduced(root.x + move, f.modulus()), doubled};
  }

  const Program& program_;
  const Integer& y_;
  bool is_polynomial_;
  const Budget& budget_;
};

/// The first `most` numbers that are one of `left` mod one modulus, and one of `right` mod another.
Roots combined_roots(const Roots& left, const Integer& left_modulus, const Roots& right,
                     const Integer& right_modulus, std::size_t most) {
  const Integer inverse = modular::inverse(left_modulus, right_modulus);
  Roots roots;
  for (std::size_t i = 0; i < most && i / right.size() < left.size(); ++i) {
    const Integer& low = left[i / right.size()];
    const Integer high = modular::reduced((right[i % right.size()] - low) * inverse, right_modulus);
    roots.emplace_back(low + high * left_modulus);
  }
  return roots;
}

Roots first_roots(const Function& function, const Integer& y, std::size_t most,
                  const Budget& budget) {
  const Program& program = function.written();
  modular::Evaluator whole(program, modular::modulus_of(program));
  const bool is_polynomial = modular::degree_bound(program) && !whole.has_fractions();
  const CheckOptions question{.only = Property::t_function, .limits = budget.limits()};
  if (!is_polynomial && (program.prime == 0 || !check(function, question).t_function.proved())) {
    return roots_by_trial(whole, y, 0, 1, most, budget);
  }
  const Factors factors = program.prime != 0 ? Factors{{program.prime, program.width}}
                                             : factor(program.modulus, budget);
  const RootLifter lifter(program, y, is_polynomial, budget);
  Roots roots{0};
  Integer solved = 1;
  for (const auto& [prime, digits] : factors) {
    const Roots more = lifter.run(prime, digits, most);
    if (more.empty()) return {};
    const Integer part = modular::power(prime, digits);
    roots = combined_roots(roots, solved, more, part, most);
    solved *= part;
  }
  return roots;
}

}  // namespace

prove::Preimages modular_preimages(const Function& function, const Integer& y, std::size_t most,
                                   const Budget& budget) {
  if (function.inputs().size() != 1 || function.output_count() != 1) {
    throw InputError("inversion modulo a number needs a function from one word to one");
  }
  // One more tells whether the list is complete.
  const Roots roots = first_roots(function, y, most + 1, budget);
  prove::Preimages found{.complete = roots.size() <= most};
  for (std::size_t i = 0; i < std::min(most, roots.size()); ++i) found.inputs.push_back({roots[i]});
  return found;
}

}  // namespace tfun::inversion
