// Whether a permutation is a single cycle, without a walk through every value.
//
// One short cycle refutes it. So does the sign: a cycle of even length is an odd permutation, and
// the sign of a chain is the product of its steps' signs. Neither changes when a permutation is
// conjugated, so a T-function between a linear map and its inverse, such as a counter in Gray code
// or in reversed bits, is decided as a T-function.
#include <fmt/core.h>

#include <algorithm>

#include "core/evaluator.h"
#include "core/simplify.h"
#include "prove/chooser.h"
#include "prove/sat/preimages.h"
#include "prove/steps/affine_order.h"
#include "prove/steps/chain.h"
#include "prove/steps/shifts.h"
#include "prove/steps/solver.h"
#include "prove/techniques.h"

namespace tfun::prove {
namespace steps {
namespace {

/// What each optional search may take: the walk that comes next may need the rest.
constexpr double seconds_for_a_try = 0.25;

Finding short_cycle(Width width, const Integer& x, const Integer& period) {
  return {
      .verdict = Verdict::no,
      .method = period == 1 ? "fixed point" : "short cycle",
      .witness = Witness{.kind = Witness::Kind::cycle, .width = width, .x = {x}, .period = period}};
}

Finding even_permutation(Width width, std::string why) {
  return {.verdict = Verdict::no,
          .method = "sign",
          .witness = Witness{.kind = Witness::Kind::sign, .width = width},
          .explanation = {std::move(why)}};
}

/// Follows a few orbits for `length` steps each.
std::optional<Finding> by_short_walks(const Program& program, std::uint64_t length,
                                      const Budget& budget) {
  const Width width = program.width;
  Evaluator f(program);
  for (const Integer& start : {Integer(0), mask(width), Integer(1), power_of_two(width - 1)}) {
    Integer x = start;
    for (std::uint64_t period = 1; period <= length; ++period) {
      if (period % 64 == 0) budget.enforce("the search for a short cycle");
      x = f(x);
      if (x != start) continue;
      if (period < power_of_two(width)) return short_cycle(width, start, period);
      return Finding{.verdict = Verdict::yes,
                     .method = "walk",
                     .explanation = {"the orbit of 0 meets every value"}};
    }
  }
  return std::nullopt;
}

/// One sample spares nearly every other program the proof that it is not affine.
std::optional<AffineMap> affine_if_plausible(const Program& program, const Budget& budget) {
  Evaluator f(program);
  const Integer a = mask(program.width) / 7;
  const Integer b = mask(program.width) / 11;
  if ((f(a) ^ f(b) ^ f(0)) != f(a ^ b)) return std::nullopt;
  return affine_map(program, budget);
}

std::optional<Finding> by_linear_algebra(const Program& program, const Budget& budget) {
  constexpr Width widest_sure_factoring = 128;
  constexpr Width widest_order = 1024;
  const Width width = program.width;
  const std::optional<AffineMap> map = affine_if_plausible(program, budget);
  if (!map) return std::nullopt;
  std::optional<Finding> finding;
  if (const auto fixed = (map->matrix + BitMatrix::identity(width)).solve(map->offset)) {
    finding = short_cycle(width, *fixed, 1);
  } else if (width >= 3) {
    finding = even_permutation(width, "every GF(2)-affine permutation of 3 bits or more is even");
  } else {
    finding = by_short_walks(program, 4, budget);
  }
  if (!finding || width > widest_order) return finding;
  try {
    finding->longest_cycle = longest_affine_cycle(
        *map, width <= widest_sure_factoring ? budget : budget.slice(seconds_for_a_try));
    finding->explanation.emplace_back(
        *finding->longest_cycle == mask(width)
            ? "it is affine over GF(2) with a primitive polynomial: one cycle holds every value "
              "but one"
            : "it is affine over GF(2), and its longest cycle is the order of its matrix");
  } catch (const OutOfBudget&) {
    finding->explanation.emplace_back("the order of its matrix was not found in time");
  }
  return finding;
}

std::optional<Finding> by_sign(const Program& program, const Budget& budget) {
  if (solve(program, Goal::sign, Effort::quick, budget).odd.value_or(true)) return std::nullopt;
  return even_permutation(program.width, "an even number of its steps are odd permutations");
}

/// With the affine steps at its end moved to its start, if that makes a T-function.
std::optional<Program> conjugate_t_function(const Program& program, const Budget& budget) {
  const Chain chain = Chain::of_words(program);
  const auto is_affine = [&](std::size_t i) {
    return affine_map(chain.step(i), budget).has_value();
  };
  std::size_t first = 0;
  std::size_t end = chain.size();
  while (first < end && is_affine(first)) ++first;
  while (first < end && is_affine(end - 1)) --end;
  const auto run = [&](StepBuilder& b, NodeId x, std::size_t from, std::size_t to) {
    for (std::size_t i = from; i < to; ++i) x = b.apply(chain.step(i), x);
    return x;
  };
  StepBuilder ends(program);
  const NodeId joined = run(ends, run(ends, ends.word(), end, chain.size()), 0, first);
  const std::optional<AffineMap> map = affine_map(ends.finish(joined), budget);
  if (!map) return std::nullopt;
  StepBuilder b(program);
  const NodeId linear = Shifts::of(map->matrix).build(b, b.word(), program.width);
  Program result =
      simplify(b.finish(run(b, b.bit_xor(linear, b.constant(map->offset)), first, end)));
  return result.is_t_by_syntax() ? std::optional(std::move(result)) : std::nullopt;
}

std::optional<Finding> by_conjugation(const Program& program, const Budget& budget) {
  const std::optional<Program> inner = conjugate_t_function(program, budget);
  if (!inner) return std::nullopt;
  const CheckOptions options{.method = Method::descent, .only = Property::single_cycle};
  const Finding found = choose(*inner, options, budget).single_cycle;
  if (found.verdict == Verdict::unknown) return std::nullopt;
  Finding finding{.verdict = found.verdict, .method = "conjugation"};
  finding.explanation.push_back(fmt::format(
      "up to a GF(2)-affine change of coordinates it is a T-function, which is {} single cycle",
      found.proved() ? "a" : "no"));
  if (found.refuted() && found.holds_up_to) {
    finding.explanation.push_back(
        fmt::format("that T-function fails from {} bits on", *found.holds_up_to + 1));
  }
  return finding;
}

std::optional<Finding> by_fixed_point(const Program& program, const Budget& budget) {
  // A narrower word is walked in less time.
  constexpr Width narrowest_worth_solving = 25;
  if (program.width < narrowest_worth_solving && program.parameters.empty()) return std::nullopt;
  std::optional<Witness> fixed = fixed_point_by_sat(program, budget.slice(seconds_for_a_try));
  if (!fixed) return std::nullopt;
  return Finding{.verdict = Verdict::no, .method = "fixed point", .witness = std::move(fixed)};
}

/// For a program without parameters.
std::optional<Finding> by_structure(const Program& program, const Budget& budget) {
  // About a millisecond, in words of 64 bits times nodes.
  constexpr std::uint64_t walking_work = 1 << 14;
  std::optional<Finding> finding = by_linear_algebra(program, budget);
  if (!finding) finding = by_short_walks(program, 2, budget);
  if (!finding) finding = by_sign(program, budget);
  const std::uint64_t step_work = program.nodes.size() * (1 + program.width / 64);
  if (!finding) finding = by_short_walks(program, walking_work / step_work, budget);
  return finding;
}

/// One value of the parameters that fails is enough. The sign often turns on their low bits.
std::optional<Finding> by_trial_parameters(const Program& program, const Budget& budget) {
  for (int trial = 0; trial < 6; ++trial) {
    Assignment values;
    for (std::size_t i = 0; i < program.parameters.size(); ++i) {
      const int value = trial < 4 ? trial : static_cast<int>((i + trial) % 2);
      values[program.parameters[i].name] = low_bits(value, program.parameter_bits(i));
    }
    std::optional<Finding> found = by_structure(simplify(bind_parameters(program, values)), budget);
    if (!found || !found->witness) continue;
    found->witness->parameters = std::move(values);
    return found;
  }
  return std::nullopt;
}

}  // namespace
}  // namespace steps

Finding cycle_by_structure(const Program& program, const Budget& budget) try {
  const bool keyed = !program.parameters.empty();
  std::optional<Finding> finding =
      keyed ? steps::by_trial_parameters(program, budget) : steps::by_structure(program, budget);
  if (!finding && !keyed) finding = steps::by_conjugation(program, budget);
  if (!finding) finding = steps::by_fixed_point(program, budget);
  return finding.value_or(
      Finding{.reason = "no short cycle was found, and the permutation is not known to be even"});
} catch (const OutOfBudget& error) {
  return {.reason = error.what()};
}

}  // namespace tfun::prove
