#include "series/examine.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <chrono>
#include <cmath>

#include "core/evaluator.h"
#include "kernel/parallel.h"
#include "series/source.h"
#include "series/stored.h"
#include "series/transform.h"

namespace tfun::expansion {
namespace {

constexpr std::string_view series_task = "the series";
/// What a coefficient costs beside its digits: as an Integer, and again as text.
constexpr double bytes_for_a_term = 160;
/// Each round surveys so many more levels, so all rounds but the last add a fifteenth to the work.
constexpr Width levels_a_round = 4;
/// A shorter round says too little about the time of a longer one.
constexpr double telling_seconds = 0.05;

/// A level of B_m is the difference of two ranges of values, so none of them need be kept.
Survey stream_vdp(const Source& source, Width levels, const Budget& budget) {
  Surveyor surveyor(Basis::vdp, levels);
  std::vector<std::uint32_t> start = first_values(source, 2, budget);
  surveyor.add(0, start);
  for (Width level = 1; level < levels; ++level) {
    const std::uint64_t top = std::uint64_t{1} << level;
    const std::size_t size = std::min<std::uint64_t>(top, source.row_size);
    std::vector<std::vector<std::uint32_t>> scratch(kernel::worker_count(top / size, budget),
                                                    std::vector<std::uint32_t>(2 * size));
    kernel::parallel_for(top / size, budget, series_task, [&](std::uint64_t row, unsigned worker) {
      const Row low = Row(scratch[worker]).first(size);
      const Row high = Row(scratch[worker]).last(size);
      source.fill(row * size, low);
      source.fill(top + row * size, high);
      subtract_row(high, low.data(), ~std::uint32_t{0});
      surveyor.add(top + row * size, high);
    });
  }
  return surveyor.finish();
}

Survey survey_levels(const Source& source, Basis basis, Width levels, const Budget& budget) {
  if (basis == Basis::vdp) return stream_vdp(source, levels, budget);
  std::vector<std::uint32_t> words = first_values(source, std::uint64_t{1} << levels, budget);
  return expand(basis, words, levels, budget);
}

/// Lowers the inquiry's levels to what the memory holds.
Inquiry within_memory(Inquiry inquiry, const Budget& budget) {
  const double bytes = std::ldexp(sizeof(std::uint32_t), static_cast<int>(inquiry.levels));
  if (inquiry.basis == Basis::vdp || bytes <= static_cast<double>(budget.memory())) return inquiry;
  inquiry.obstacle = fmt::format("its 2^{} coefficients need {}, which is more than --memory",
                                 inquiry.levels, describe_bytes(bytes));
  const auto fitting = static_cast<Width>(std::bit_width(budget.memory() / 8));
  inquiry.levels = std::min(probed_levels, fitting);
  return inquiry;
}

bool is_settled(const Criteria& criteria, std::optional<Property> only) {
  if (!criteria.t_function.proved()) return criteria.t_function.refuted();
  return only == Property::t_function || criteria.permutation.refuted() ||
         (only == Property::single_cycle && criteria.single_cycle.refuted());
}

Integer anf_coefficient(Evaluator& f, const Integer& m, const Budget& budget) {
  const auto degree = mpz_popcount(m.get_mpz_t());
  if (degree > max_dense_width) {
    throw OutOfBudget(fmt::format("this coefficient needs 2^{} evaluations", degree));
  }
  Integer sum = f(0);
  for (Integer x = m; x != 0; x = (x - 1) & m) {
    budget.enforce(series_task);
    sum ^= f(x);
  }
  return sum;
}

}  // namespace

void require_room_for_terms(std::uint64_t count, Width width, const Budget& budget) {
  budget.require_memory(static_cast<double>(count) * (bytes_for_a_term + width / 2.0),
                        fmt::format("a list of {} coefficients", count));
}

std::vector<Integer> first_coefficients(const Program& program, Basis basis, std::uint64_t count,
                                        const Budget& budget) {
  require_room_for_terms(count, program.width, budget);
  const std::uint64_t size = std::bit_ceil(std::max<std::uint64_t>(count, 2));
  if (program.width <= max_dense_width && size <= std::uint64_t{1} << program.width) {
    std::vector<std::uint32_t> words =
        first_values(source_of(program, program.width), size, budget);
    expand(basis, words, program.width, budget);
    words.resize(count);
    return {words.begin(), words.end()};
  }
  Evaluator f(program);
  std::vector<Integer> words(size);
  for (std::uint64_t x = 0; x < count; ++x) {
    budget.enforce(series_task);
    words[x] = f(x);
  }
  expand(basis, words, program.width, budget);
  words.resize(count);
  return words;
}

Integer one_coefficient(const Program& program, Basis basis, const Integer& m,
                        const Budget& budget) {
  if (m < 0) throw InputError("a coefficient's index cannot be negative");
  if (level_of(m) >= program.width && (basis != Basis::mahler || program.is_t_by_syntax()))
    return 0;
  if (basis == Basis::mahler) {
    if (level_of(m) >= max_dense_width) {
      throw OutOfBudget(fmt::format("this coefficient needs over 2^{} evaluations", level_of(m)));
    }
    return first_coefficients(program, basis, m.get_ui() + 1, budget).back();
  }
  Evaluator f(program);
  if (basis == Basis::anf) return anf_coefficient(f, m, budget);
  return m < 2 ? f(m) : low_bits(f(m) - f(low_bits(m, level_of(m))), program.width);
}

Examination examine(const Program& program, const Inquiry& inquiry, const Budget& budget) {
  const auto judged = [&](const Survey& survey, const std::string& obstacle) -> Examination {
    return {judge(survey, program.width, program.is_t_by_syntax(), obstacle), survey.indivisible,
            survey.stuck};
  };
  if (const auto table = table_of(program); table && table->basis() == inquiry.basis) {
    if (const std::optional<Survey> whole = table->survey()) {
      return judged(whole->lowest(program.width), {});
    }
  }

  const Inquiry plan = within_memory(inquiry, budget);
  Survey survey{.basis = plan.basis};
  if (plan.levels == 0) return judged(survey, plan.obstacle);
  try {
    const Source source = source_of(program, plan.levels);
    // The rounds end exactly at the last level.
    for (Width levels = plan.levels % levels_a_round + 2 * levels_a_round;;
         levels += levels_a_round) {
      const auto start = std::chrono::steady_clock::now();
      survey = survey_levels(source, plan.basis, std::min(levels, plan.levels), budget);
      const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
      Examination result =
          judged(survey, levels >= plan.levels ? plan.obstacle : "it was not asked for");
      if (levels >= plan.levels || is_settled(result.criteria, plan.only)) return result;
      if (spent.count() < telling_seconds) continue;
      budget.require_time(std::ldexp(spent.count(), static_cast<int>(plan.levels - levels)),
                          fmt::format("examining 2^{} coefficients", plan.levels));
    }
  } catch (const OutOfBudget& error) {
    return judged(survey, error.what());
  }
}

}  // namespace tfun::expansion
