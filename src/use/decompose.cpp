// The g of f = d + x + 2g, and of f = 1 + x + 2Δg, from f's van der Put coefficients.
//
// The identity has B_m = h on the level h <= m < 2h, so in the first form g's coefficients are
// G_m = (B_m - h) / 2. In the second, that same number is G_(m+1) - G_m within a level; at its end
// the next index has lost the top digit h, which adds G_h. These are the paper's recurrences,
// multiplied through by h so that they need no division but the one by 2.
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "core/evaluator.h"
#include "series/examine.h"
#include "series/transform.h"
#include "tfun/series.h"

namespace tfun {
namespace {

constexpr Width widest_whole_g = 16;
/// Where g is not made whole, it is checked on at least so many inputs.
constexpr std::uint64_t fewest_checked_inputs = 256;

Property form_of(const Function& f, const DecomposeOptions& options) {
  const auto decide = [&](Property property) {
    return check(f, {.only = property, .limits = options.limits})[property];
  };
  const auto require = [&](Property property, std::string_view what) {
    const Finding finding = decide(property);
    if (finding.refuted()) throw NoAnswer(fmt::format("there is no g: f is not {}", what));
    if (!finding.proved()) {
      throw OutOfBudget(fmt::format("it is not known whether f is {}: {}", what, finding.reason));
    }
    return property;
  };
  if (options.form == Property::t_function) {
    throw InputError("a function is decomposed for permutation or for single-cycle");
  }
  require(Property::t_function, "a T-function");
  if (options.form == Property::single_cycle) return require(*options.form, "a single cycle");
  if (!options.form && decide(Property::single_cycle).proved()) return Property::single_cycle;
  return require(Property::permutation, "a permutation");
}

std::vector<Integer> coefficients_of_g(const std::vector<Integer>& of_f, Property form,
                                       Width width) {
  const auto excess = [&](std::size_t m) -> Integer { return (of_f[m] - std::bit_floor(m)) >> 1; };
  std::vector<Integer> of_g(of_f.size());
  for (std::size_t m = 1; m < of_g.size(); ++m) {
    if (form == Property::permutation) {
      of_g[m] = m == 1 ? Integer((of_f[1] - of_f[0] - 1) >> 1) : excess(m);
    } else if (m <= 2) {
      of_g[m] = (m == 1 ? Integer(of_f[0] - 1) : Integer(of_f[0] + of_f[1] - 3)) >> 1;
    } else {
      of_g[m] = of_g[m - 1] + excess(m - 1);
      if (std::has_single_bit(m)) of_g[m] += of_g[m / 2];
    }
    of_g[m] = low_bits(of_g[m], width);
  }
  return of_g;
}

/// `g` has a power of two of values, and repeats after them if `result.checked` goes so far.
void verify_decomposition(const Program& program, const Decomposition& result,
                          const std::vector<Integer>& g, const Budget& budget) {
  Evaluator f(program);
  for (std::uint64_t x = 0; x < result.checked; ++x) {
    budget.enforce("checking g");
    Integer half = g[x % g.size()];
    if (result.form == Property::single_cycle) half = g[(x + 1) % g.size()] - half;
    if (low_bits(result.d + x + 2 * half, program.width) != f(x)) {
      throw std::logic_error("the g that was found does not give f back");
    }
  }
}

}  // namespace

Decomposition decompose(const Function& function, const DecomposeOptions& options) {
  const Function f = function.at_finite(options.width);
  const Program& program = f.one_word("a decomposition");
  const Width g_width = std::max<Width>(program.width - 1, 1);
  if (options.table && g_width > max_dense_width) {
    throw InputError(fmt::format("g is made a table up to {} bits only", max_dense_width));
  }
  Decomposition result{.form = form_of(f, options), .d = 1, .g_width = g_width};
  const Budget budget(options.limits,
                      options.table ? Budget::Work::long_by_name : Budget::Work::ordinary);

  const std::uint64_t terms = options.terms.value_or(expansion::default_terms(g_width));
  expansion::require_room_for_terms(terms, g_width, budget);
  const bool is_whole = options.table || program.width <= widest_whole_g ||
                        (g_width <= max_dense_width && 2 * terms > mask64(g_width) + 1);
  const std::uint64_t count =
      is_whole ? mask64(g_width) + 1 : std::bit_ceil(std::max(terms, fewest_checked_inputs + 1));
  std::vector<Integer> g = expansion::first_coefficients(program, Basis::vdp, count, budget);
  if (result.form == Property::permutation) result.d = g[0];
  g = coefficients_of_g(g, result.form, program.width - 1);
  if (is_whole) result.g = Table::from_coefficients(g, {.limits = options.limits});

  for (std::size_t m = 2; m < g.size(); ++m) g[m] += g[m - std::bit_floor(m)];
  result.checked = is_whole ? std::uint64_t{1} << program.width : count - 1;
  verify_decomposition(program, result, g, budget);

  g.resize(std::min(count, std::bit_ceil(std::max<std::uint64_t>(terms, 2))));
  expansion::expand(options.basis, g, g_width, budget);
  g.resize(terms);
  result.coefficients = std::move(g);
  return result;
}

}  // namespace tfun
