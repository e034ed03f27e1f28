// B_m is f(m) less f(m without its top digit), and a_m is the m-th difference at 0. In both series
// f is compatible iff p^L(m) divides coefficient m, where L(m) = floor(log_p m). For an odd prime
// neither has so plain a criterion for the other two properties, which `check` decides.
#include "use/modular/series.h"

#include <fmt/core.h>

#include <algorithm>

#include "use/modular/check.h"
#include "use/modular/prime_power.h"
#include "use/requirements.h"

namespace tfun::modular {
namespace {

/// So many coefficients are examined, and all are shown if there are no more.
constexpr std::uint64_t examined_terms = 256;
constexpr std::uint64_t shown_terms = 16;

Evaluator series_evaluator(const Function& function, Basis basis) {
  if (function.prime() == 0) throw InputError("a series needs --prime P and -w, not a modulus");
  if (basis == Basis::anf) throw InputError("the ANF is for binary words; use vdp or mahler");
  if (function.inputs().size() != 1 || function.output_count() != 1) {
    throw InputError("a series needs a function from one word to one");
  }
  require_no_parameters(function.written(), "a series");
  return {function.written(), modulus_of(function.written())};
}

/// L(m), which is 0 for m = 0.
Width top_digit(Integer m, const Integer& prime) {
  Width level = 0;
  for (; m >= prime; m /= prime) ++level;
  return level;
}

Integer van_der_put(Evaluator& f, const Integer& m, const Integer& prime) {
  if (m < prime) return f(m);
  return reduced(f(m) - f(m % power(prime, top_digit(m, prime))), f.modulus());
}

std::vector<Integer> first_coefficients(Evaluator& f, const Integer& prime, Basis basis,
                                        std::uint64_t count, const Budget& budget) {
  budget.require_memory(static_cast<double>(count) * (48 + bit_length(f.modulus()) / 8.0),
                        "the list of coefficients");
  std::vector<Integer> terms;
  first_below(count, "computing the coefficients", budget, [&](const Integer& m) {
    terms.push_back(basis == Basis::vdp ? van_der_put(f, m, prime) : f(m));
    return false;
  });
  for (std::size_t k = 1; basis == Basis::mahler && k < count; ++k) {
    budget.enforce("taking the differences");
    for (std::size_t i = count - 1; i >= k; --i) {
      terms[i] -= terms[i - 1];
      if (terms[i] < 0) terms[i] += f.modulus();
    }
  }
  return terms;
}

/// `proof` is what `check` found. Both series first fail at one m, which its witness has.
Criterion compatibility(const Series& series, const Integer& prime, const Finding& proof) {
  const std::string p = prime.get_str();
  const char letter = series.basis == Basis::vdp ? 'B' : 'a';
  Criterion criterion{proof};
  Condition line{fmt::format("{0}^L(m) divides {1}_m, where L(m) = floor(log_{0} m)", p, letter),
                 proof.verdict};
  std::optional<Integer> failing;
  if (proof.witness) failing = proof.witness->y[0];
  for (std::size_t m = series.coefficients.size(); m-- > 0;) {
    if (series.coefficients[m] % power(prime, top_digit(m, prime)) != 0) failing = m;
  }
  if (failing) {
    if (proof.proved()) throw std::logic_error("a compatible function breaks its criterion");
    criterion.verdict = line.verdict = Verdict::no;
    criterion.method = name(series.basis);
    line.detail = fmt::format("{}^{} does not divide {}_{}", p, top_digit(*failing, prime), letter,
                              failing->get_str());
  }
  criterion.conditions.push_back(line);
  return criterion;
}

}  // namespace

Series padic_series(const Function& function, const SeriesOptions& options) {
  Evaluator f = series_evaluator(function, options.basis);
  const Integer& prime = function.prime();
  const Budget budget(options.limits);
  const bool is_small = f.modulus() <= examined_terms;
  const std::uint64_t examined = is_small ? f.modulus().get_ui() : examined_terms;
  const std::uint64_t terms = options.terms.value_or(is_small ? examined : shown_terms);
  if (terms > f.modulus()) {
    throw InputError(fmt::format("there are only {} coefficients", f.modulus().get_str()));
  }
  Series series{options.basis, function.width(),
                first_coefficients(f, prime, options.basis, std::max(terms, examined), budget)};
  const Report report = check_modular(function, {}, budget);
  series.criteria = {compatibility(series, prime, report.t_function),
                     {report.permutation},
                     {report.single_cycle},
                     top_digit(series.coefficients.size(), prime)};
  series.coefficients.resize(terms);
  return series;
}

Integer padic_coefficient(const Function& function, const Integer& m,
                          const SeriesOptions& options) {
  Evaluator f = series_evaluator(function, options.basis);
  if (m < 0 || m >= f.modulus()) {
    throw InputError(fmt::format("the index must be from 0 to {}^{} - 1",
                                 function.prime().get_str(), function.width()));
  }
  if (options.basis == Basis::vdp) return van_der_put(f, m, function.prime());
  Integer sum;
  Integer binomial = 1;
  first_below(m + 1, "summing the difference", Budget(options.limits), [&](const Integer& i) {
    sum = binomial * f(i) - sum;
    binomial = binomial * (m - i) / (i + 1);
    return false;
  });
  return reduced(sum, f.modulus());
}

}  // namespace tfun::modular
