// Random T-functions that have their property by construction.
//
// A permutation is any choice of odd b_m, and different choices give different functions, so
// uniform bits give a uniform permutation. Flipping the second bit of one fixed entry changes its
// level's sum by 2 mod 4; doing so wherever the sum is wrong maps equally many permutations to
// each single cycle, which keeps the choice uniform.
//
// A formula grows from x by steps that keep the property: for any T-function g, f + 4g and
// f XOR 4g are single cycles if f is one, and with 2g in place of 4g the same goes for
// permutations.
//
// The standard fixes std::mt19937_64's output, but not its distributions, nor the order in which a
// call's arguments are evaluated. So draws are made by hand, one in a statement.
#include "tfun/random.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <random>

#include "series/dense.h"

namespace tfun {
namespace {

constexpr Width default_dense_width = 8;
constexpr Width default_wide_width = 64;
constexpr std::uint64_t max_random_operations = 100'000;

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  std::uint64_t word() { return engine_(); }
  /// Its bias is below count / 2^64, and nothing that is promised to be uniform uses it.
  std::uint64_t below(std::uint64_t count) { return word() % count; }
  Integer bits(Width count) {
    std::vector<std::uint64_t> words((count + 63) / 64);
    for (std::uint64_t& part : words) part = word();
    Integer value;
    mpz_import(value.get_mpz_t(), words.size(), -1, sizeof(words[0]), 0, 0, words.data());
    return low_bits(value, count);
  }

 private:
  std::mt19937_64 engine_;
};

bool wants_cycle(const RandomOptions& options) {
  if (options.property == Property::t_function) {
    throw InputError("a random function is made for permutation or for single-cycle");
  }
  return options.property == Property::single_cycle;
}

Width finite_width(const RandomOptions& options, Width otherwise) {
  const Width width = options.width.value_or(otherwise);
  if (width == all_widths || width > max_width) {
    throw InputError(fmt::format("a table needs a width from 1 to {}", max_width));
  }
  return width;
}

void fill_with_odd_entries(expansion::Packed& packed, const expansion::Group& group, Dice& dice,
                           const Budget& budget) {
  std::uint64_t ones = 0;
  for (Width k = 0; k < group.levels; ++k) ones |= group.ones(k);
  const std::uint64_t used = mask64(group.position(group.levels, 0));
  std::vector<std::uint32_t> records(std::min<std::uint64_t>(group.records(), 1 << 14));
  for (std::uint64_t first = 0; first < group.records(); first += records.size()) {
    budget.enforce("the random table");
    for (std::uint32_t& record : records) record = (dice.word() | ones) & used;
    packed.toggle(group, first, records);
  }
}

void join_cycles(expansion::Packed& packed) {
  packed.set_start(packed.start() | 1);
  const expansion::Survey survey = packed.survey();
  for (const expansion::Group& group : packed.groups()) {
    std::uint32_t flips = 0;
    for (Width k = 0; k < group.levels && group.first + k + 1 < packed.width(); ++k) {
      if (!survey.joins_cycles(group.first + k)) flips |= 2U << group.position(k, 0);
    }
    packed.toggle(group, 0, {&flips, 1});
  }
}

/// A level that lists nothing has the right sum already.
void join_cycles(Terms& terms, Width width) {
  const expansion::Survey survey =
      *expansion::sparse_table(Basis::vdp, width, terms, expansion::Rest::identity)->survey();
  for (Width level = 0; level + 1 < width; ++level) {
    if (survey.joins_cycles(level)) continue;
    terms.lower_bound(power_of_two(level))->second ^= power_of_two(level + 1);
  }
}

class FormulaWriter {
 public:
  FormulaWriter(const RandomOptions& options, Width constant_bits)
      : dice_(options.seed), mask_(mask64(constant_bits)), shift_(wants_cycle(options) ? 2 : 1) {}

  std::string formula(std::uint64_t operations) {
    // The steps are few, so that their brackets do not nest deeply.
    const std::uint64_t longest_step = std::max<std::uint64_t>(8, operations / 16);
    std::string text = fmt::format("x + {}", constant(1, shift_ == 2 ? 1 : 0));
    for (std::uint64_t left = operations - 1; left > 0;) {
      const std::uint64_t size = 1 + dice_.below(std::min(left, longest_step));
      text = fmt::format("({}) {}", text, step(size));
      left -= size;
    }
    return text;
  }

 private:
  /// A constant whose low `bits` are `low`.
  std::string constant(Width bits = 0, std::uint64_t low = 0) {
    return fmt::format("{:#x}", (dice_.word() & mask_ & ~mask64(bits)) | low);
  }

  char one_of(std::string_view operators) { return operators[dice_.below(operators.size())]; }

  /// An operator and its right side, with `size` operators in all.
  std::string step(std::uint64_t size) {
    const char op = one_of(size == 1 ? "*^" : "+-^");
    if (size == 1) return fmt::format("{} {}", op, constant(shift_, op == '*' ? 1 : 0));
    return fmt::format("{} ({} << {})", op, any_function(size - 2), shift_);
  }

  /// Recurses to a depth that is logarithmic in `size`.
  std::string any_function(std::uint64_t size) {
    if (size == 0) return "x";
    const char op = one_of("+-**^&|");
    if (size == 1 && op == '*' && dice_.below(2) == 0) return "(x * x)";
    const std::uint64_t right = size / 4 + dice_.below(size / 4 + 1);
    const std::string first = any_function(size - 1 - right);
    const bool by_constant = right == 0 && (size == 1 || dice_.below(2) == 0);
    return fmt::format("({} {} {})", first, op, by_constant ? constant() : any_function(right));
  }

  Dice dice_;
  std::uint64_t mask_;
  Width shift_;
};

}  // namespace

Table random_table(const RandomOptions& options) {
  const bool cycle = wants_cycle(options);
  const Width width = finite_width(options, default_dense_width);
  const Budget budget(options.limits, Budget::Work::long_by_name);
  expansion::require_room_for_dense(width, budget);
  Dice dice(options.seed);
  expansion::Packed packed(width);
  packed.set_start(static_cast<std::uint32_t>(dice.word() & mask64(width)));
  for (const expansion::Group& group : packed.groups()) {
    fill_with_odd_entries(packed, group, dice, budget);
  }
  if (cycle) join_cycles(packed);
  return Table(expansion::dense_table(std::move(packed)));
}

Table random_sparse_table(std::uint64_t terms, const RandomOptions& options) {
  const bool cycle = wants_cycle(options);
  const Width width = finite_width(options, default_wide_width);
  if (terms < 2) throw InputError("a random sparse table lists at least 2 terms, B_0 and B_1");
  if (width < 64) terms = std::min(terms, std::uint64_t{1} << width);
  const Budget budget(options.limits, Budget::Work::long_by_name);
  expansion::require_room_for_sparse(terms, width, budget);

  Dice dice(options.seed);
  Terms listed;
  listed[0] = dice.bits(width) | (cycle ? 1 : 0);
  listed[1] = listed[0] + (dice.bits(width) | 1);
  while (listed.size() < terms) {
    budget.enforce("the random table");
    // A level first, and then a place in it: a uniform index would almost never meet an input.
    const auto level = static_cast<Width>(1 + dice.below(width - 1));
    const Integer m = power_of_two(level) + dice.bits(level);
    listed[m] = (dice.bits(width - level) | 1) << level;
  }
  if (cycle) join_cycles(listed, width);
  return Table(
      expansion::sparse_table(Basis::vdp, width, std::move(listed), expansion::Rest::identity));
}

std::string random_formula(std::uint64_t operations, const RandomOptions& options) {
  if (operations < 1 || operations > max_random_operations) {
    throw InputError(
        fmt::format("a random formula has from 1 to {} operations", max_random_operations));
  }
  const Width width = options.width.value_or(all_widths);
  return FormulaWriter(options, width == all_widths ? default_wide_width : width)
      .formula(operations);
}

}  // namespace tfun
