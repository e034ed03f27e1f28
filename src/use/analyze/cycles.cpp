// How many cycles there are of each length.
//
// The words on cycles whose length divides d are the fixed points of f^d. For an affine map, over
// the integers or over GF(2), those solve a linear equation, so they can be counted at any width.
// Any other function is walked, with one bit for each word that says whether it has been seen.
#include <fmt/core.h>

#include <map>

#include "core/evaluator.h"
#include "core/factor.h"
#include "kernel/kernel.h"
#include "tfun/jump.h"
#include "use/analyze/cost.h"
#include "use/analyze/parts.h"
#include "use/limits_within.h"

namespace tfun::analysis {
namespace {

constexpr Width widest_enumerated = 40;
constexpr double nanoseconds_a_visit = 12;
constexpr std::size_t most_divisors = 1 << 14;

/// Gathers cycles from the longest down.
class CycleList {
 public:
  explicit CycleList(Width width) : cycles_{.transient = power_of_two(width)} {}

  void add(const Integer& length, const Integer& words) {
    if (words == 0) return;
    // A wide word has thousands of lengths, all powers of two, and GMP divides by those slowly.
    const Width twos = trailing_zeros(length);
    const Integer count = (words >> twos) / (length >> twos);
    if (cycles_.lengths.size() < most_listed_lengths) cycles_.lengths.push_back({length, count});
    cycles_.count += count;
    cycles_.transient -= words;
    if (length == 1) fixed_points_.count = count;
  }

  /// From the number of words on the cycles of each length.
  void add(const std::map<Integer, Integer>& words) {
    for (auto entry = words.rbegin(); entry != words.rend(); ++entry)
      add(entry->first, entry->second);
  }

  void add_fixed_point(const Integer& word) {
    if (fixed_points_.examples.size() < most_listed_fixed_points) {
      fixed_points_.examples.push_back(word);
    }
  }

  [[nodiscard]] CycleStructure finish(Evidence evidence, const std::string& how) const {
    return {{cycles_, evidence, how}, {fixed_points_, evidence, how}};
  }

 private:
  Cycles cycles_;
  FixedPoints fixed_points_;
};

/// Whether the program is a x + c by its form.
bool is_affine_by_form(const Program& program) {
  const std::vector<bool> varying = program.varying();
  const auto is_all_ones = [&](NodeId id) {
    const Rational* value = program.constant(id);
    return value != nullptr && residue(*value, program.width) == mask(program.width);
  };
  for (NodeId id = 0; id < varying.size(); ++id) {
    const Node& node = program.nodes[id];
    const bool affine = node.op == Op::input || node.op == Op::add || node.op == Op::sub ||
                        node.op == Op::shl ||
                        (node.op == Op::mul && !(varying[node.a] && varying[node.b])) ||
                        (node.op == Op::ratio && !varying[node.b]) ||
                        (node.op == Op::bit_xor && (is_all_ones(node.a) || is_all_ones(node.b)));
    if (varying[id] && !affine) return false;
  }
  return true;
}

// f^n(x) - x is (1 + a + ... + a^(n-1)) ((a - 1) x + c). For an odd a and n = 2^k > 1, the first
// factor has k - 1 more trailing zeros than a + 1. An even a has one fixed point, and no other
// cycle.
CycleStructure affine_cycles(const Program& program) {
  const Width width = program.width;
  Evaluator f(program);
  const Integer c = f(0);
  const Integer a = f(1) - c;
  const auto zeros = [&](const Integer& value) {
    return value == 0 ? width : std::min(width, trailing_zeros(value));
  };
  const Width slope_zeros = zeros(a - 1);
  const auto fixed_by_power = [&](Width k) -> Integer {
    const Width gained = k == 0 || !bit_at(a, 0) ? 0 : std::min(width, zeros(a + 1) + k - 1);
    if (zeros(c) < std::min(slope_zeros, width - gained)) return 0;
    return power_of_two(std::min(width, gained + slope_zeros));
  };
  CycleList list(width);
  for (Width k = width; k > 0; --k)
    list.add(power_of_two(k), fixed_by_power(k) - fixed_by_power(k - 1));
  const Integer fixed = fixed_by_power(0);
  list.add(1, fixed);
  if (fixed != 0) {
    const Width bound = width - slope_zeros;
    const Integer inverse = bound == 0 ? Integer(0) : odd_inverse((a - 1) >> slope_zeros, bound);
    const Integer first = low_bits(-(c >> slope_zeros) * inverse, bound);
    for (Width i = 0; i < most_listed_fixed_points && i < fixed; ++i) {
      list.add_fixed_point(first + (Integer(i) << bound));
    }
  }
  return list.finish(Evidence::proved, "affine");
}

/// The least common multiple of the cycles' lengths, which those of 0 and the single bits decide.
Integer gf2_order(const Subject& subject, const Budget& budget) {
  const Jumper jumper(subject.function, {.limits = limits_within(budget)});
  Integer order = 1;
  for (Width bit = 0; bit <= subject.width(); ++bit) {
    budget.enforce("the cycles of a GF(2)-affine map");
    const Integer on_cycle = jumper.jump(power_of_two(bit) >> 1, subject.width());
    if (jumper.jump(on_cycle, order) != on_cycle) order = lcm(order, jumper.period(on_cycle));
  }
  return order;
}

prove::AffineMap gf2_power(const prove::AffineMap& map, const Integer& exponent) {
  const auto compose = [](const prove::AffineMap& outer, const prove::AffineMap& inner) {
    return prove::AffineMap{outer.matrix * inner.matrix, outer(inner.offset)};
  };
  prove::AffineMap result = map;
  for (Width bit = bit_length(exponent) - 1; bit-- > 0;) {
    result = compose(result, result);
    if (bit_at(exponent, bit)) result = compose(result, map);
  }
  return result;
}

/// The map to the power of each divisor of `order`.
std::map<Integer, prove::AffineMap> gf2_divisor_powers(const prove::AffineMap& map,
                                                       const Integer& order, const Budget& budget) {
  std::map<Integer, prove::AffineMap> powers{{1, map}};
  // Large primes first, while there are few powers to raise.
  const Factors factors = factor(order, budget);
  for (auto entry = factors.rbegin(); entry != factors.rend(); ++entry) {
    if (powers.size() * (entry->second + 1) > most_divisors) {
      throw OutOfBudget("the order of this GF(2)-affine map has too many divisors to try");
    }
    for (auto [divisor, power] : std::map(powers)) {
      Integer raised = divisor;
      for (Width i = 0; i < entry->second; ++i) {
        budget.enforce("the cycles of a GF(2)-affine map");
        raised *= entry->first;
        power = powers[raised] = gf2_power(power, entry->first);
      }
    }
  }
  return powers;
}

CycleStructure gf2_cycles(const Subject& subject, const Budget& budget) {
  const Width width = subject.width();
  const auto powers = gf2_divisor_powers(*subject.over_gf2, gf2_order(subject, budget), budget);
  CycleList list(width);
  std::map<Integer, Integer> words;
  for (const auto& [length, power] : powers) {
    budget.enforce("the cycles of a GF(2)-affine map");
    const BitMatrix moved = power.matrix + BitMatrix::identity(width);
    const std::optional<Integer> fixed = moved.solve(power.offset);
    if (!fixed) continue;
    Integer own = power_of_two(width - moved.rank());
    for (const auto& [shorter, count] : words) {
      if (length % shorter == 0) own -= count;
    }
    if (own != 0) words[length] = own;
    if (length != 1) continue;
    list.add_fixed_point(*fixed);
    for (const Integer& vector : moved.kernel()) list.add_fixed_point(*fixed ^ vector);
  }
  list.add(words);
  return list.finish(Evidence::proved, "affine over GF(2)");
}

CycleStructure enumerated_cycles(const Program& program, const Budget& budget) {
  const std::string task = fmt::format("visiting all 2^{} words", program.width);
  const double bytes = std::ldexp(1, static_cast<int>(program.width) - 3);
  if (program.width > widest_enumerated || bytes > static_cast<double>(budget.memory())) {
    throw OutOfBudget(task + " is out of reach");
  }
  const std::uint64_t size = std::uint64_t{1} << program.width;
  const double visit_cost = nanoseconds_a_visit + serial_cost(program);
  budget.require_time(1e-9 * visit_cost * size, task);

  const kernel::Kernel compiled(program);
  const std::uint64_t steps_a_reading = affordable(1e7, visit_cost, 1, 1 << 20);
  std::uint64_t steps = 0;
  const auto next = [&](std::uint64_t x) {
    if ((++steps & (steps_a_reading - 1)) == 0) {
      budget.enforce(task);
      budget.progress(task, std::min(1.0, static_cast<double>(steps) / size));
    }
    return compiled.iterate(x, 1);
  };
  CycleList list(program.width);
  std::map<std::uint64_t, std::uint64_t> counts;
  std::vector<bool> seen(size);
  for (std::uint64_t start = 0; start < size; ++start) {
    std::uint64_t end = start;
    std::uint64_t length = 0;
    for (; !seen[end]; end = next(end), ++length) seen[end] = true;
    // The path has closed a new cycle if it has run into itself: what comes before is dropped.
    for (std::uint64_t x = start; length != 0 && x != end; x = next(x)) --length;
    if (length != 0) ++counts[length];
    if (length == 1 && counts[1] <= most_listed_fixed_points) list.add_fixed_point(end);
  }
  for (auto entry = counts.rbegin(); entry != counts.rend(); ++entry) {
    list.add(entry->first, entry->first * entry->second);
  }
  return list.finish(Evidence::computed, "enumeration");
}

}  // namespace

CycleStructure cycle_structure(const Subject& subject, const Budget& budget) {
  if (subject.report.single_cycle.proved()) {
    CycleList list(subject.width());
    list.add(power_of_two(subject.width()), power_of_two(subject.width()));
    return list.finish(Evidence::proved, "single cycle");
  }
  if (is_affine_by_form(subject.program())) return affine_cycles(subject.program());
  if (subject.over_gf2) return gf2_cycles(subject, budget);
  return enumerated_cycles(subject.program(), budget);
}

}  // namespace tfun::analysis
