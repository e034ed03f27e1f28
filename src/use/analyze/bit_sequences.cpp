// The sequence of each bit along an orbit.
//
// If a bijective T-function's low j bits come back after P steps and bit j comes back flipped, then
// the second half of that bit's period, 2P, is the complement of the first. Its minimal polynomial
// divides (x + 1)^(2P) and not (x + 1)^P, and (x + 1)^P sends it to all ones: so its linear
// complexity is P + 1. On a single cycle that is so for every bit, with P = 2^j.
//
// Under a map that is affine over GF(2), a bit obeys a recurrence of order at most width + 1, so
// twice that many terms settle its linear complexity, and that many tell a period from a shift.
//
// Otherwise a value is exact only if a whole period lies in the states that were walked.
#include <fmt/core.h>

#include <bit>
#include <map>

#include "core/factor.h"
#include "tfun/jump.h"
#include "use/analyze/complexity.h"
#include "use/analyze/parts.h"
#include "use/limits_within.h"

namespace tfun::analysis {
namespace {

constexpr std::size_t most_sampled_states = 4096;
/// Berlekamp and Massey's algorithm is quadratic.
constexpr Width longest_quick_period = 4096;
/// A relation is found when it holds for at least so many bits.
constexpr Width least_related_bits = 3;

BitSequence sampled_sequence(const Orbit& orbit, Width bit, Width count) {
  const Integer terms = orbit.sequence(bit, orbit.size() - count, count);
  return {{.how = fmt::format("no repeat in {} states", orbit.size())},
          {linear_complexity(terms, count), Evidence::sampled, "Berlekamp-Massey"},
          {two_adic_complexity(terms, count), Evidence::sampled, "rational approximation"}};
}

/// The last `cycle` states are a whole cycle, as far as this bit can tell.
void settle_periodic(const Orbit& orbit, Width bit, Width cycle, bool thorough,
                     BitSequence& facts) {
  Integer terms = orbit.sequence(bit, orbit.size() - cycle, cycle);
  const Width period = least_sequence_period(terms, cycle);
  terms = low_bits(terms, period);
  facts.period = {period, Evidence::computed, "walk"};
  facts.two_adic_complexity = {periodic_two_adic_complexity(terms, period), Evidence::computed,
                               "gcd"};
  if (std::has_single_bit(period)) {
    facts.linear_complexity = {linear_complexity_by_halving(terms, period), Evidence::computed,
                               "Games-Chan"};
  } else if (thorough || period <= longest_quick_period) {
    facts.linear_complexity = {linear_complexity((terms << period) + terms, 2 * period),
                               Evidence::computed, "Berlekamp-Massey"};
  }
}

void settle_by_walk(const Subject& subject, const Orbit& orbit, bool thorough, const Budget& budget,
                    std::vector<BitSequence>& bits) {
  for (Width bit = 0; bit < bits.size(); ++bit) {
    const auto cycle = orbit.last_return(subject.is_t_function() ? bit + 1 : orbit.width());
    if (!cycle) return;
    settle_periodic(orbit, bit, *cycle, thorough && !budget.exhausted(), bits[bit]);
  }
}

void settle_half_complement(Width log_half, BitSequence& facts) {
  facts.period = {power_of_two(log_half + 1), Evidence::proved, "theorem"};
  facts.linear_complexity = {power_of_two(log_half) + 1, Evidence::proved, "theorem"};
}

/// After 2^k steps, the lowest bit that has not come back is one that doubles the period.
void settle_by_doubling(const Subject& subject, const Budget& budget, Analysis& analysis) {
  const Width width = std::min(subject.low_bits_with(Property::permutation), most_analysed_bits);
  const Width known = subject.low_bits_with(Property::single_cycle);
  if (known >= width) return;
  const Jumper jumper(Function(subject.program().at(width), subject.function.read_as()),
                      {.limits = limits_within(budget)});
  if (jumper.method() == "walk") return;
  const Integer seed = low_bits(analysis.seed, width);
  for (Width k = known; k < width; ++k) {
    budget.enforce("jumping");
    const Integer moved = jumper.jump(seed, power_of_two(k)) ^ seed;
    if (moved == 0) return;
    settle_half_complement(k, analysis.bits[trailing_zeros(moved)]);
  }
}

void settle_over_gf2(const Subject& subject, const Orbit& orbit, const Budget& budget,
                     Analysis& analysis) {
  const Width order = subject.width() + 1;
  if (analysis.sampled_states < 2 * order || orbit.size() < analysis.sampled_states + order) return;
  for (BitSequence& facts : analysis.bits) {
    if (facts.linear_complexity.evidence != Evidence::sampled) continue;
    facts.linear_complexity.evidence = Evidence::proved;
    facts.linear_complexity.how = "Berlekamp-Massey, affine over GF(2)";
  }
  if (!analysis.period.value || analysis.bits.front().period.value) return;

  const Jumper jumper(subject.function, {.limits = limits_within(budget)});
  const Factors factors = factor(*analysis.period.value, budget);
  std::map<Integer, Orbit> stretches;
  // `order` steps lead onto the cycle.
  const auto terms_after = [&](const Integer& steps, Width bit) {
    budget.enforce("jumping");
    if (!stretches.contains(steps)) {
      const Integer start = jumper.jump(analysis.seed, steps + order);
      stretches.try_emplace(steps, subject.program(), start, order, Budget({.timeout = 0}));
    }
    return stretches.at(steps).sequence(bit, 0, order);
  };
  for (Width bit = 0; bit < analysis.bits.size(); ++bit) {
    const Integer terms = terms_after(0, bit);
    const auto returns = [&](const Integer& steps) { return terms_after(steps, bit) == terms; };
    analysis.bits[bit].period = {least_period(factors, returns), Evidence::proved,
                                 "affine over GF(2)"};
  }
}

/// One period of y for this bit, complemented if need be so that it starts with 0.
std::pair<Integer, Width> relation_sequence(const Orbit& orbit, Width bit) {
  const Width period = Width{2} << bit;
  Integer terms = orbit.sequence(bit, period / 4, period) ^ orbit.sequence(bit, 0, period) ^
                  orbit.sequence(bit - 1, 0, period);
  if (bit_at(terms, 0)) terms ^= mask(period);
  const Width least = least_sequence_period(terms, period);
  return {low_bits(terms, least), least};
}

}  // namespace

void add_bit_sequences(const Subject& subject, const Orbit& orbit, bool thorough,
                       const Budget& budget, Analysis& analysis) {
  analysis.sampled_states = std::min(orbit.size(), most_sampled_states);
  for (Width bit = 0; bit < std::min(subject.width(), most_analysed_bits); ++bit) {
    budget.throw_if_interrupted();
    analysis.bits.push_back(sampled_sequence(orbit, bit, analysis.sampled_states));
  }
  settle_by_walk(subject, orbit, thorough, budget, analysis.bits);
  const Width cycling = std::min(subject.low_bits_with(Property::single_cycle), most_analysed_bits);
  for (Width bit = 0; bit < cycling; ++bit) settle_half_complement(bit, analysis.bits[bit]);
  try {
    settle_by_doubling(subject, budget, analysis);
    if (subject.over_gf2) settle_over_gf2(subject, orbit, budget, analysis);
  } catch (const OutOfBudget&) {
    // What is settled stays so, and the rest stays sampled.
  }
}

// Shi, Anashin and Lin show that the relation holds from some bit on if the function is uniformly
// differentiable mod 4. Here it is looked for whether that is so or not.
Fact<AdjacentBitRelation> adjacent_bit_relation(const Subject& subject, const Orbit& orbit) {
  const auto in_reach = static_cast<Width>(std::bit_width(orbit.size() / 5));
  const Width bits = std::min(subject.low_bits_with(Property::single_cycle), in_reach + 1);
  if (bits < least_related_bits + 2) {
    return {.how = fmt::format("it needs a T-function that is a single cycle on {} bits or more",
                               least_related_bits + 2)};
  }
  AdjacentBitRelation relation{.first_bit = bits - 1, .last_bit = bits - 1};
  const auto top = relation_sequence(orbit, relation.last_bit);
  while (relation.first_bit > 1 && relation_sequence(orbit, relation.first_bit - 1) == top) {
    --relation.first_bit;
  }
  relation.found = bits - relation.first_bit >= least_related_bits;
  if (!relation.found) relation.first_bit = bits - least_related_bits;
  for (Width i = 0; relation.found && i < top.second; ++i) {
    relation.sequence += bit_at(top.first, i) ? '1' : '0';
  }
  return {relation, Evidence::computed, "walk"};
}

}  // namespace tfun::analysis
