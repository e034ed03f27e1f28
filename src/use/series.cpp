#include "tfun/series.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "series/examine.h"
#include "series/list/list.h"
#include "series/transform.h"
#include "use/modular/series.h"

namespace tfun {
namespace {

/// Up to this width all of a basis' coefficients take a fraction of a second.
Width quick_levels(Basis basis) { return basis == Basis::mahler ? 20 : 24; }

expansion::Inquiry series_inquiry(Basis basis, Width width, std::uint64_t terms) {
  if (width <= quick_levels(basis)) return {basis, width};
  const auto shown = static_cast<Width>(std::bit_width(std::max<std::uint64_t>(terms, 1) - 1));
  const Width levels =
      std::clamp(shown, expansion::probed_levels, std::min(width, max_dense_width));
  const std::string further = width <= max_dense_width
                                  ? fmt::format("'check --method {}' goes on", name(basis))
                                  : "'check' has other methods";
  return {basis, levels,
          fmt::format("2^{} of the 2^{} coefficients were examined; {}", levels, width, further)};
}

Width width_of_array(std::size_t size) {
  const Width width = expansion::width_of_list(size, std::nullopt);
  if (width > max_dense_width)
    throw InputError("an array of 32-bit words holds at most 2^32 values");
  return width;
}

}  // namespace

Series series(const Function& function, const SeriesOptions& options) {
  const Function sized = function.at_finite(options.width);
  if (sized.is_modular()) return modular::padic_series(sized, options);
  const Program& program = sized.one_word("a series");
  const Budget budget(options.limits);
  const std::uint64_t terms = options.terms.value_or(expansion::default_terms(program.width));
  Series result{.basis = options.basis, .width = program.width};
  result.coefficients = expansion::first_coefficients(program, options.basis, terms, budget);
  result.criteria =
      expansion::examine(program, series_inquiry(options.basis, program.width, terms), budget)
          .criteria;
  return result;
}

Integer coefficient(const Function& function, const Integer& m, const SeriesOptions& options) {
  const Function sized = function.at_finite(options.width);
  if (sized.is_modular()) return modular::padic_coefficient(sized, m, options);
  return expansion::one_coefficient(sized.one_word("a series"), options.basis, m,
                                    Budget(options.limits));
}

Criteria to_coefficients(std::span<std::uint32_t> values, const SeriesOptions& options) {
  const Width width = width_of_array(values.size());
  const Budget budget(options.limits, Budget::Work::long_by_name);
  return expansion::judge(expansion::expand(options.basis, values, width, budget), width, false);
}

void to_values(std::span<std::uint32_t> coefficients, const SeriesOptions& options) {
  expansion::sum_series(options.basis, coefficients, width_of_array(coefficients.size()),
                        Budget(options.limits, Budget::Work::long_by_name));
}

}  // namespace tfun
