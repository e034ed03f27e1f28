// The first coefficient that breaks a criterion also gives the witness. Term m of any of the three
// series is 0 below m and its coefficient at m, and all terms before it are in order. So what the
// coefficient has wrong, f(m) has wrong against f(m without its top bit).
#include "use/series_check.h"

#include <fmt/core.h>

#include <stdexcept>

#include "prove/collision.h"
#include "series/examine.h"
#include "series/stored.h"

namespace tfun {
namespace {

/// A parity is given as a witness only where it is quick to count again.
constexpr Width highest_recounted_level = 20;

Basis basis_for(const Program& program, Method method) {
  switch (method) {
    case Method::vdp: return Basis::vdp;
    case Method::mahler: return Basis::mahler;
    case Method::anf: return Basis::anf;
    default: return expansion::table_of(program)->basis();
  }
}

expansion::Inquiry check_inquiry(const Program& program, const CheckOptions& options) {
  const Basis basis = basis_for(program, options.method);
  if (program.width != all_widths && program.width <= max_dense_width) {
    return {basis, program.width, {}, options.only};
  }
  const std::string count =
      program.width == all_widths ? "infinitely many" : fmt::format("2^{}", program.width);
  return {basis, expansion::probed_levels,
          fmt::format("the criterion reads {} coefficients, and at most 2^{} are ever computed",
                      count, max_dense_width),
          options.only};
}

Witness dependence_at(const Program& program, const Integer& m) {
  const Width level = expansion::level_of(m);
  return {Witness::Kind::dependence, program.width, {low_bits(m, level)}, {m}, level};
}

Witness collision_at(const Program& program, const Integer& m, const Budget& budget) {
  const Width level = expansion::level_of(m);
  Width width = level + 1;
  std::pair<Integer, Integer> pair{low_bits(m, level), m};
  if (program.width > width) {
    try {
      pair = prove::extend_collision(program, {}, pair.first, level, budget);
      width = program.width;
    } catch (const OutOfBudget&) {
      // The pair at the first width that fails is a proof too, and the witness says its width.
    }
  }
  return {Witness::Kind::collision, width, {pair.first}, {pair.second}};
}

std::optional<Witness> even_parity_at(const Program& program, Width level, const Budget& budget) {
  if (level > highest_recounted_level) return std::nullopt;
  try {
    std::uint32_t parities = 0;
    const expansion::Source source = expansion::source_of(program, level + 1);
    for (const std::uint32_t value : first_values(source, std::uint64_t{1} << level, budget)) {
      parities ^= value;
    }
    if (((parities >> level) & 1) != 0) throw std::logic_error("a series and a parity disagree");
    return Witness{.kind = Witness::Kind::parity, .width = level + 1, .bits = level};
  } catch (const OutOfBudget&) {
    return std::nullopt;
  }
}

Finding explained(const Criterion& criterion) {
  Finding finding = static_cast<const Finding&>(criterion);
  for (const Condition& line : criterion.conditions) {
    finding.explanation.push_back(fmt::format("{}: {}{}{}", line.statement, name(line.verdict),
                                              line.detail.empty() ? "" : "; ", line.detail));
  }
  return finding;
}

}  // namespace

bool is_checked_by_series(const Program& program, Method method) {
  if (method == Method::automatic) return expansion::table_of(program) && program.is_t_by_syntax();
  return method == Method::vdp || method == Method::mahler || method == Method::anf;
}

Report check_by_series(const Program& program, const CheckOptions& options, const Budget& budget) {
  const expansion::Examination found = examine(program, check_inquiry(program, options), budget);
  Report report{.width = program.width,
                .t_function = explained(found.criteria.t_function),
                .permutation = explained(found.criteria.permutation),
                .single_cycle = explained(found.criteria.single_cycle)};
  if (report.t_function.refuted()) {
    report.t_function.witness = dependence_at(program, *found.indivisible);
  }
  if (report.permutation.refuted()) {
    report.permutation.witness = collision_at(program, *found.stuck, budget);
  }
  if (Finding& cycle = report.single_cycle; cycle.refuted()) {
    const bool fails_with_permutation =
        report.permutation.refuted() && cycle.holds_up_to == report.permutation.holds_up_to;
    cycle.witness = fails_with_permutation ? report.permutation.witness
                                           : even_parity_at(program, *cycle.holds_up_to, budget);
  }
  if (options.on_finding) {
    for (const Property property :
         {Property::t_function, Property::permutation, Property::single_cycle}) {
      options.on_finding(property, report[property]);
    }
  }
  return report;
}

}  // namespace tfun
