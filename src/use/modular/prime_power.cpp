// For a polynomial with integer coefficients, f(x + p^k t) = f(x) + p^k t f'(x) mod p^(k+1), so the
// first levels decide all the others. It is bijective iff it is so mod p and f' has no root mod p,
// that is iff it is so mod p^2. It is transitive iff it is so mod p^2, or mod p^3 for p = 2 and 3.
// Mod p^2, p steps take p t to p (d + a t), and that is one cycle iff a = 1 and d is not 0. Ratios
// with units below, and powers of bases that are 1 mod p, are such polynomials mod each p^k.
//
// With p in its denominators, a polynomial of degree n is compatible iff its van der Put
// coefficients up to B_n are, since they and its n + 1 Mahler coefficients determine each other.
// Then level floor(log_p n) + 3 decides, by a theorem of Anashin's.
#include "use/modular/prime_power.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace tfun::modular {
namespace {

/// Above this, a theorem is tried before the residues are.
constexpr unsigned long large_prime = 1000;
/// For want of a bound, compatibility at all widths is searched to so many digits.
constexpr Width searched_digits = 64;
constexpr Width no_level = ~Width{0};

Integer coefficient_of(const Terms& terms, const Integer& exponent) {
  const auto found = terms.find(exponent);
  return found == terms.end() ? Integer(0) : found->second;
}

bool has_degree_at_most(const std::optional<Terms>& terms, int degree) {
  return terms && (terms->empty() || terms->rbegin()->first <= degree);
}

/// The e of a x^e + c, with e > 0 and a not 0.
std::optional<Integer> monomial_exponent(const std::optional<Terms>& terms) {
  if (!terms || terms->size() != 1 + terms->count(0)) return std::nullopt;
  return terms->rbegin()->first;
}

/// x^e takes 1 and each root of unity whose order divides e to 1.
std::optional<Collision> monomial_collision(const Integer& exponent, const Integer& prime) {
  const Integer order = gcd(exponent, prime - 1);
  if (order == 1) return std::nullopt;
  for (Integer base = 2;; ++base) {
    const Integer root = power(base, (prime - 1) / order, prime);
    if (root != 1) return Collision{1, root};
  }
}

Witness cycle_of(const Integer& x, const Integer& period) {
  return {.kind = Witness::Kind::cycle, .x = {x}, .period = period};
}

}  // namespace

PrimePower::PrimePower(const Program& program, Integer prime, Width digits, const Budget& budget)
    : program_(program),
      prime_(std::move(prime)),
      digits_(digits),
      budget_(budget),
      degree_(degree_bound(program)) {
  if (prime_ > large_prime) terms_ = few_terms(program, prime_);
}

Evaluator PrimePower::at(Width level) const { return {program_, power(prime_, level)}; }

std::string PrimePower::named(Width level) const {
  return level == 1 ? prime_.get_str() : fmt::format("{}^{}", prime_.get_str(), level);
}

bool PrimePower::is_tame() {
  Evaluator f = at(1);
  if (f.has_fractions()) return false;
  if (degree_) return true;
  // Whether a divisor is a unit, and a base is 1, depends on x mod p alone.
  return !first_below(prime_, "trying the divisors and bases at each residue", budget_,
                      [&](const Integer& x) {
                        f(x);
                        return f.needed_exact_exponent();
                      });
}

Finding PrimePower::compatible(const Integer& inputs) try {
  tame_ = is_tame();
  if (tame_) return {.verdict = Verdict::yes, .method = "syntax"};
  const Width digits = digits_ == all_widths ? searched_digits : digits_;
  Evaluator f = at(digits);
  Integer count = inputs != 0 ? inputs : f.modulus();
  const bool bounded = degree_ && *degree_ < max_degree;
  if (bounded) count = std::min<Integer>(count, *degree_ + 1);
  // `place` is that of m's top digit, and `level` its exponent.
  Integer place = 1;
  Width level = 0;
  const std::optional<Integer> m =
      first_below(count, "trying each van der Put coefficient", budget_, [&](const Integer& x) {
        if (x == place * prime_ && level < digits) {
          place = x;
          ++level;
        }
        return (f(x) - f(x % place)) % place != 0;
      });
  if (!m) return {.verdict = Verdict::yes, .method = "vdp"};
  return {.verdict = Verdict::no,
          .method = "vdp",
          .witness = Witness{.kind = Witness::Kind::dependence,
                             .width = digits_ == all_widths ? level + 1 : digits_,
                             .x = {*m % place},
                             .y = {*m},
                             .bits = level,
                             .modulus = place}};
} catch (const OutOfBudget& error) {
  return {.reason = error.what()};
}

Width PrimePower::deciding_level(Width for_tame) const {
  if (tame_) return for_tame;
  if (!degree_ || *degree_ == max_degree) return no_level;
  Width level = 3;
  for (Integer rest = *degree_; rest >= prime_; rest /= prime_) ++level;
  return level;
}

/// Tries the levels up to `last`, of which none can fail after `deciding`.
Finding PrimePower::by_levels(Width deciding, Width last,
                              const std::function<Failure(Width)>& failure) {
  Finding finding{.verdict = Verdict::yes, .method = "residues"};
  for (Width level = 1; level <= std::min(deciding, last); ++level) {
    try {
      finding.witness = failure(level);
    } catch (const OutOfBudget& error) {
      return {.reason = fmt::format("modulo {}, {}", named(level), error.what()),
              .holds_up_to = level - 1};
    }
    finding.explanation.push_back(
        fmt::format("modulo {} it {}", named(level), finding.witness ? "fails" : "holds"));
    if (finding.witness) {
      finding.verdict = Verdict::no;
      finding.holds_up_to = level - 1;
      finding.witness->width = level;
      finding.witness->modulus = power(prime_, level);
      return finding;
    }
  }
  if (deciding < last) {
    finding.explanation.push_back(fmt::format(
        "for a function of this kind, {} decides every power of {}", named(deciding), named(1)));
  }
  return finding;
}

std::optional<Collision> PrimePower::collision_at(Width level) {
  Evaluator f = at(level);
  if (has_degree_at_most(terms_, 1)) {
    if (terms_->contains(1)) return std::nullopt;
    return Collision{0, 1};
  }
  if (level == 2 && tame_) {
    const std::optional<Integer> root =
        first_below(prime_, "trying the derivative at each residue", budget_,
                    [&](const Integer& x) { return f(x) == f(x + prime_); });
    if (!root) return std::nullopt;
    return Collision{*root, *root + prime_};
  }
  if (const std::optional<Integer> exponent = monomial_exponent(terms_)) {
    return monomial_collision(*exponent, prime_);
  }
  if (has_degree_at_most(terms_, 2)) {
    return Collision{0, reduced(-terms_->at(1) * inverse(terms_->at(2), prime_), prime_)};
  }
  return find_collision(std::ref(f), f.modulus(), budget_);
}

Finding PrimePower::bijective() {
  const Width last = digits_ == all_widths ? no_level : digits_;
  Finding finding = by_levels(deciding_level(2), last, [&](Width level) -> Failure {
    const std::optional<Collision> pair = collision_at(level);
    if (!pair) return std::nullopt;
    return Witness{.x = {pair->x}, .y = {pair->y}};
  });
  if (!finding.witness || digits_ == all_widths) return finding;
  Witness& witness = *finding.witness;
  try {
    const Collision pair = lift_collision(program_, prime_, witness.width, digits_,
                                          {witness.x[0], witness.y[0]}, budget_);
    witness = {.width = digits_, .x = {pair.x}, .y = {pair.y}, .modulus = power(prime_, digits_)};
  } catch (const OutOfBudget& error) {
    finding.explanation.emplace_back(error.what());
  }
  return finding;
}

PrimePower::Failure PrimePower::short_cycle_by_derivative() {
  // For x + c + p g(x), p steps add p c and p times the sum of g, which is 0 below degree p - 1.
  if (has_degree_at_most(terms_, 1) && degree_ && *degree_ < max_degree && *degree_ < prime_ - 1) {
    return std::nullopt;
  }
  Evaluator f = at(2);
  Integer from_zero = 0;
  Integer from_prime = prime_;
  first_below(prime_, "two walks round the residues", budget_, [&](const Integer& /*step*/) {
    from_zero = f(from_zero);
    from_prime = f(from_prime);
    return false;
  });
  if (from_zero == 0) return cycle_of(0, prime_);
  const Integer slope = reduced((from_prime - from_zero) / prime_, prime_);
  if (slope == 1) return std::nullopt;
  return cycle_of(reduced(from_zero * inverse(1 - slope, prime_), f.modulus()), prime_);
}

PrimePower::Failure PrimePower::short_cycle_at(Width level) {
  if (level == 2 && tame_) return short_cycle_by_derivative();
  if (has_degree_at_most(terms_, 1)) {
    const Integer a = coefficient_of(*terms_, 1);
    const Integer c = coefficient_of(*terms_, 0);
    if (a != 1) return cycle_of(reduced(c * inverse(1 - a, prime_), prime_), 1);
    if (c == 0) return cycle_of(0, 1);
    return std::nullopt;
  }
  Evaluator f = at(level);
  const std::optional<Integer> period = return_time(std::ref(f), 0, f.modulus(), budget_);
  if (period == f.modulus()) return std::nullopt;
  if (period) return cycle_of(0, *period);
  // 0 is on no cycle, so the orbit has met every state of the one that it runs into.
  Integer x = 0;
  first_below(f.modulus(), "a walk", budget_, [&](const Integer& /*step*/) {
    x = f(x);
    return false;
  });
  return cycle_of(x, return_time(std::ref(f), x, f.modulus(), budget_).value());
}

Finding PrimePower::transitive(const Finding& permutation) {
  Width last = digits_ == all_widths ? no_level : digits_;
  if (permutation.refuted()) last = permutation.holds_up_to.value_or(0);
  Finding finding = by_levels(deciding_level(prime_ <= 3 ? 3 : 2), last,
                              [&](Width level) { return short_cycle_at(level); });
  if (finding.refuted() || !permutation.refuted()) return finding;
  Finding refuted = no_cycle_without(permutation);
  if (finding.proved()) refuted.holds_up_to = last;
  return refuted;
}

Finding no_cycle_without(const Finding& permutation) {
  return {.verdict = Verdict::no,
          .method = permutation.method,
          .witness = permutation.witness,
          .explanation = {"a single cycle must be a permutation"}};
}

}  // namespace tfun::modular
