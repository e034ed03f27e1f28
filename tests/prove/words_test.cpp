// Functions of several words, against brute force on the joint state.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <map>

#include "core/evaluator.h"
#include "core/simplify.h"
#include "prove/words/balance.h"
#include "prove/words/chooser.h"
#include "prove/words/layout.h"
#include "prove/words/pivots.h"
#include "support/brute_force.h"
#include "support/random_program.h"

namespace tfun::test::several_words {
namespace {

using testing::Contains;
using testing::HasSubstr;

Program read(std::string_view text, Width width) {
  return Function::parse(text, {.width = width}).program();
}

Report decide(std::string_view text, Width width, Method method = Method::automatic) {
  return prove::choose_words(read(text, width), {.method = method}, Budget());
}

/// The words are interleaved, so that the low bits of the state are the low bits of the words.
Values joint_values(const Program& program, const Assignment& parameters = {}) {
  const std::size_t n = program.inputs.size();
  const std::size_t m = program.outputs.size();
  Evaluator f(program, parameters);
  Values values(std::size_t{1} << (n * program.width));
  std::vector<Integer> words(n);
  for (std::uint64_t state = 0; state < values.size(); ++state) {
    for (Width i = 0; i < program.width; ++i) {
      words = prove::words::with_slice(std::move(words), i, state >> (i * n));
    }
    const std::vector<Integer> outputs = f.words(words);
    for (Width i = 0; i < program.width; ++i) {
      values[state] |= prove::words::slice_of(outputs, i) << (i * m);
    }
  }
  return values;
}

bool is_even(const Values& values, std::size_t output_bits) {
  std::vector<std::size_t> counts(std::size_t{1} << output_bits);
  for (const std::uint64_t value : values) ++counts[value];
  return std::count(counts.begin(), counts.end(), counts[0]) == std::ssize(counts);
}

struct Truth {
  bool t_function = true;
  bool balanced = true;
  bool single_cycle = true;
  /// These two mean something for a T-function only.
  Width balanced_up_to = max_width;
  Width cycle_up_to = max_width;
};

void meet(Truth& truth, const Program& program, const Values& values) {
  const std::size_t n = program.inputs.size();
  const std::size_t m = program.outputs.size();
  for (Width w = 1; w <= program.width; ++w) {
    Values low(values.begin(), values.begin() + (1 << (n * w)));
    for (std::uint64_t& value : low) value &= mask64(m * w);
    for (std::uint64_t x = 0; x < values.size(); ++x) {
      truth.t_function &= (values[x] & mask64(m * w)) == low[x % low.size()];
    }
    if (!is_even(low, m * w)) truth.balanced_up_to = std::min(truth.balanced_up_to, w - 1);
    if (n != m || !is_single_cycle(low)) truth.cycle_up_to = std::min(truth.cycle_up_to, w - 1);
  }
  truth.balanced &= is_even(values, m * program.width);
  truth.single_cycle &= n == m && is_single_cycle(values);
}

Truth truth_of(const Program& program) {
  Truth truth;
  const unsigned cases = program.parameters.empty() ? 1 : 1U << program.width;
  for (unsigned p = 0; p < cases; ++p) meet(truth, program, joint_values(program, {{"p0", p}}));
  return truth;
}

void expect_count(const Program& program, const Witness& witness) {
  const Program narrow = bind_parameters(program, witness.parameters).at(witness.width);
  std::uint64_t y = 0;
  for (Width i = 0; i < witness.width; ++i) {
    y |= prove::words::slice_of(witness.y, i) << (i * witness.y.size());
  }
  const Values values = joint_values(narrow);
  EXPECT_EQ(std::count(values.begin(), values.end(), y), witness.period);
  EXPECT_NE(witness.period << (witness.y.size() * witness.width), values.size());
}

void expect_finding(const Finding& finding, bool holds, std::optional<Width> up_to) {
  if (finding.verdict == Verdict::unknown) {
    EXPECT_FALSE(finding.reason.empty());
    EXPECT_LE(finding.holds_up_to.value_or(0), up_to.value_or(0));
    return;
  }
  EXPECT_EQ(finding.proved(), holds);
  if (finding.holds_up_to) {
    EXPECT_EQ(finding.holds_up_to, up_to);
  }
}

struct Tally {
  int questions = 0;
  int unknown = 0;
  int balanced = 0;
  int cycles = 0;

  void check(const Program& program, Method method = Method::automatic) {
    SCOPED_TRACE(dump(program));
    const Report report = prove::choose_words(program, {.method = method}, Budget({.timeout = 4}));
    const Truth truth = truth_of(program);
    const auto if_t = [&](Width w) { return truth.t_function ? std::optional(w) : std::nullopt; };
    expect_finding(report.t_function, truth.t_function, {});
    expect_finding(report.permutation, truth.balanced, if_t(truth.balanced_up_to));
    expect_finding(report.single_cycle, truth.single_cycle, if_t(truth.cycle_up_to));
    if (const auto& w = report.permutation.witness; w && w->kind == Witness::Kind::count) {
      expect_count(program, *w);
    } else if (report.permutation.refuted()) {
      ASSERT_TRUE(w);
      Evaluator f(program, w->parameters);
      EXPECT_EQ(w->width, program.width);
      EXPECT_NE(w->x, w->y);
      EXPECT_EQ(f.words(w->x), f.words(w->y));
    }
    for (const Finding* finding : {&report.t_function, &report.permutation, &report.single_cycle}) {
      ++questions;
      unknown += finding->verdict == Verdict::unknown ? 1 : 0;
    }
    balanced += truth.balanced ? 1 : 0;
    cycles += truth.single_cycle ? 1 : 0;
  }

  void report(std::string_view what) const {
    fmt::print("{}: {} of {} unknown; {} balanced, {} single cycles\n", what, unknown, questions,
               balanced, cycles);
    EXPECT_LE(unknown, questions / 10);
    EXPECT_GT(balanced, 0);
  }
};

TEST(SeveralWords, RandomProgramsAgreeWithBruteForce) {
  Random random(1);
  for (const Operators operators : {Operators::t_function, Operators::all, Operators::mixer}) {
    Tally tally;
    for (int i = 0; i < effort(200) && !HasFailure(); ++i) {
      const int n = i % 25 == 0 ? 7 : 2 + i % 2;
      const int m = i % 3 != 0 ? n : 1 + static_cast<int>(random() % std::min(n + 1, 3));
      const auto width = static_cast<Width>(1 + random() % (9 / n));
      const int parameters = i % 7 == 0 ? 1 : 0;
      tally.check(simplify(random_program(random, {width, operators, 4, n, m, parameters})));
    }
    tally.report("several words");
  }
}

/// Rounds that each change one word by a random function of all, most of them reversibly.
Program random_rounds(Random& random, Width width, int n) {
  Builder b(width);
  std::vector<NodeId> state(n);
  for (int k = 0; k < n; ++k) state[k] = b.input(fmt::format("w{}", k));
  for (int round = 0; round < 4; ++round) {
    std::vector<NodeId> others = state;
    const auto k = random() % n;
    others.erase(others.begin() + k);
    const NodeId key = b.call(random_program(random, {width, Operators::all, 3, n - 1}), others)[0];
    const Program mixer = random_program(random, {width, Operators::mixer, 2});
    const NodeId mixed = b.call(mixer, {&state[k], 1})[0];
    state[k] = random() % 2 == 0 ? b.add(mixed, key) : b.bit_xor(mixed, key);
  }
  if (random() % 4 == 0) state.pop_back();
  return simplify(b.finish(state));
}

TEST(SeveralWords, RandomRoundsAgreeWithBruteForce) {
  Random random(2);
  Tally tally;
  for (int i = 0; i < effort(200) && !HasFailure(); ++i) {
    const int n = 2 + i % 2;
    tally.check(random_rounds(random, 1 + random() % (9 / n), n));
  }
  tally.report("rounds");
}

/// Klimov and Shamir's counter, with its words in a random order, disturbed by random terms.
Program random_counter(Random& random, Width width, int n, int parameters) {
  Builder b(width);
  std::vector<NodeId> words(n);
  for (int k = 0; k < n; ++k) words[k] = b.input(fmt::format("w{}", k));
  NodeId all = b.number(-1);
  for (const NodeId word : words) all = b.bit_and(all, word);
  NodeId carry = b.bit_xor(b.add(all, b.number(1 + 4 * (random() % 2))), all);
  std::vector<NodeId> next = words;
  const auto first = random() % n;
  for (int step = 0; step < n; ++step) {
    const auto k = (first + step) % n;
    next[k] = b.bit_xor(words[k], carry);
    carry = b.bit_and(carry, words[k]);
    const Shape shape{width, Operators::t_function, 3, n, 1, parameters};
    NodeId term = b.shl(b.call(random_program(random, shape), words)[0], 1 + random() % 2);
    // This one lets a later word steer an earlier, which no order of the words allows.
    if (step == 0 && random() % 3 == 0) {
      term = b.bit_and(b.bit_and(term, words[(k + 1) % n]), b.number(-2));
    }
    next[k] = random() % 2 == 0 ? b.bit_xor(next[k], term) : b.add(next[k], term);
  }
  return simplify(b.finish(next));
}

TEST(SeveralWords, RandomCountersAgreeWithBruteForce) {
  Random random(3);
  for (const Method method : {Method::automatic, Method::descent, Method::sweep}) {
    Tally tally;
    for (int i = 0; i < effort(80) && !HasFailure(); ++i) {
      const int n = 2 + i % 2;
      const int parameters = method == Method::descent && i % 4 == 0 ? 1 : 0;
      tally.check(random_counter(random, 2 + random() % (9 / n - 1), n, parameters), method);
    }
    tally.report("counters");
    EXPECT_GT(tally.cycles, 0);
  }
}

constexpr std::string_view klimov_shamir = R"(
  (a, b, c, d) -> (a ^ (((a&b&c&d) + 1) ^ (a&b&c&d))             ^ (2*b*c),
                   b ^ ((((a&b&c&d) + 1) ^ (a&b&c&d)) & a)       ^ (2*c*d),
                   c ^ ((((a&b&c&d) + 1) ^ (a&b&c&d)) & a & b)   ^ (2*d*a),
                   d ^ ((((a&b&c&d) + 1) ^ (a&b&c&d)) & a & b & c) ^ (2*a*b)))";

TEST(SeveralWords, ProvesKlimovAndShamirsCycleOf256Bits) {
  const Report report = decide(klimov_shamir, 64);
  EXPECT_TRUE(report.single_cycle.proved()) << report.single_cycle.reason;
  EXPECT_THAT(report.permutation.explanation, Contains(HasSubstr("F(f(x), 2g(x))")));
  const Report all = decide(klimov_shamir, all_widths);
  EXPECT_TRUE(all.permutation.proved());
  EXPECT_EQ(all.single_cycle.verdict, Verdict::unknown);
  EXPECT_EQ(all.single_cycle.holds_up_to, 64);
}

/// TSC-1's shape: each slice goes once through a cyclic S-box, or twice, as a parameter says.
Program sliced_s_box(Width width, const Integer& constant) {
  constexpr std::array<unsigned, 16> box{3, 5, 9, 13, 1, 6, 11, 15, 4, 0, 8, 14, 10, 7, 2, 12};
  Builder b(width);
  const std::array x{b.input("a"), b.input("b"), b.input("c"), b.input("d")};
  const NodeId all = b.bit_and(b.bit_and(x[0], x[1]), b.bit_and(x[2], x[3]));
  const NodeId sum = b.add(b.add(x[0], x[1]), b.add(x[2], x[3]));
  const NodeId once = b.bit_xor(b.bit_xor(b.add(all, b.constant(constant)), all), b.shl(sum, 1));
  std::vector<NodeId> next(4, b.number(0));
  for (unsigned slice = 0; slice < 16; ++slice) {
    NodeId here = b.number(-1);
    for (int k = 0; k < 4; ++k)
      here = b.bit_and(here, (slice >> k & 1) != 0 ? x[k] : b.bit_not(x[k]));
    for (int k = 0; k < 4; ++k) {
      if ((box[slice] >> k & 1) != 0) next[k] = b.bit_xor(next[k], b.bit_and(here, once));
      if ((box[box[slice]] >> k & 1) != 0) {
        next[k] = b.bit_xor(next[k], b.bit_and(here, b.bit_not(once)));
      }
    }
  }
  return simplify(b.finish(next));
}

TEST(SeveralWords, ProvesACycleOfSBoxes) {
  Tally().check(sliced_s_box(3, 0x12488421), Method::descent);
  const Finding cycle =
      prove::choose_words(sliced_s_box(16, 0x12488421), {}, Budget()).single_cycle;
  EXPECT_TRUE(cycle.proved()) << cycle.reason;
}

TEST(SeveralWords, FindsAnEvenParityFarAboveAnyWalk) {
  const char* text =
      "(x, y) -> (x ^ ((((x & y) + 1) ^ (x & y)) & ~(1 << 50)), y ^ ((((x & y) + 1) ^ (x & y)) & "
      "x))";
  const Finding cycle = decide(text, 64).single_cycle;
  EXPECT_TRUE(cycle.refuted());
  EXPECT_EQ(cycle.holds_up_to, 50);
}

TEST(SeveralWords, DecidesLevelsAtAllWidths) {
  EXPECT_TRUE(decide("(x, y) -> (x + 2*x*y, y ^ x*x)", all_widths).permutation.proved());
  EXPECT_TRUE(decide("(x, y, z) -> (x & y) | (~x & z)", all_widths).permutation.proved());
  const Finding late =
      decide("(x, y) -> (x + y*(1 << 90) + (y & 1 << 70), x + y)", all_widths).permutation;
  EXPECT_TRUE(late.refuted());
  EXPECT_EQ(late.holds_up_to, 70);
}

TEST(SeveralWords, ALevelOfRankZeroMayStillBeBalanced) {
  EXPECT_TRUE(decide("(x, y) -> (x & 1) + 2*y", 32).permutation.proved());
}

TEST(SeveralWords, KnowsThePeriodOfXoroshiro) {
  const Report report =
      decide("(a, b) -> (rotl(a, 24) ^ (a ^ b) ^ ((a ^ b) << 16), rotl(a ^ b, 37))", 64);
  EXPECT_TRUE(report.t_function.refuted());
  EXPECT_TRUE(report.permutation.proved());
  EXPECT_TRUE(report.single_cycle.refuted());
  EXPECT_EQ(report.single_cycle.longest_cycle, mask(128));
}

TEST(SeveralWords, TakesACipherApartForEveryKey) {
  const Report speck =
      decide("(x, y) -> ((rotr(x, 8) + y) ^ k, rotl(y, 3) ^ (rotr(x, 8) + y) ^ k)", 64);
  EXPECT_TRUE(speck.permutation.proved());
  EXPECT_EQ(speck.permutation.method, "steps");
}

TEST(Balanced, NarrowOutputsAgreeWithBruteForce) {
  Random random(4);
  int by_pivots = 0;
  for (int i = 0; i < effort(300); ++i) {
    const Width width = 2 + i % 8;
    const auto bits = static_cast<Width>(1 + random() % (width - 1));
    const Operators operators = i % 3 == 0 ? Operators::all : Operators::mixer;
    const Program program = simplify(random_program(random, {width, operators, 5}));
    Values values = values_of(program);
    for (std::uint64_t& value : values) value &= mask64(bits);
    const bool truth = is_even(values, bits);
    const Finding finding = prove::balanced(program, Budget(), bits);
    ASSERT_EQ(finding.verdict, truth ? Verdict::yes : Verdict::no) << dump(program) << bits;
    if (!prove::words::balanced_by_pivots(program, bits, Budget()).proved()) continue;
    ASSERT_TRUE(truth) << dump(program) << bits;
    ++by_pivots;
  }
  EXPECT_GT(by_pivots, effort(300) / 4);
}

TEST(Balanced, ProvesTheOutputFunctionsOfGenerators) {
  for (const char* text : {
           "uint32_t f(uint64_t s) { return s >> 32; }",
           "uint32_t f(uint64_t s) { return (s ^ (s >> 22)) >> (22 + (s >> 61)); }",
           "uint32_t f(uint64_t s) { uint32_t v = ((s >> 18) ^ s) >> 27; uint32_t r = s >> 59;"
           " return (v >> r) | (v << (-r & 31)); }",
           "uint32_t f(uint64_t s) { s ^= s >> 33; s *= 0xff51afd7ed558ccd; s ^= s >> 29;"
           " s *= 0xc4ceb9fe1a85ec53; return s >> 32; }",
       }) {
    const Finding finding = prove::balanced(Function::parse(text).program(), Budget());
    EXPECT_TRUE(finding.proved()) << text << ": " << finding.reason;
  }
}

TEST(Balanced, RefutesAWideFunctionByARareValue) {
  const Finding finding = prove::balanced(read("x & (x >> 32)", 64), Budget(), 32);
  ASSERT_TRUE(finding.refuted());
  EXPECT_EQ(finding.witness->y, std::vector{mask(32)});
  EXPECT_EQ(finding.witness->period, 1);
}

}  // namespace
}  // namespace tfun::test::several_words
