// Each SAT prover alone, against brute force.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/evaluator.h"
#include "core/simplify.h"
#include "prove/descent.h"
#include "prove/sat/parity.h"
#include "prove/sat/preimages.h"
#include "prove/sat/solver.h"
#include "prove/techniques.h"
#include "support/brute_force.h"
#include "support/random_program.h"

namespace tfun::test::by_sat {
namespace {

using prove::Levels;
using prove::sat::Circuit;
using testing::HasSubstr;

Program read(std::string_view text, Width width) {
  return Function::parse(text, {.width = width}).program();
}

/// Runs `check` on random programs of widths 1 to 12. It returns whether the prover decided.
template <class Check>
void on_random_programs(std::string_view prover, int count, Shape shape, Check check) {
  Random random(count);
  const int total = effort(count);
  int unknown = 0;
  for (int i = 0; i < total && !testing::Test::HasFailure(); ++i) {
    shape.width = 1 + i % (shape.parameters == 0 ? 12 : 5);
    const Program program = simplify(random_program(random, shape));
    SCOPED_TRACE(dump(program));
    unknown += check(program, Budget({.timeout = 0.2})) ? 0 : 1;
  }
  fmt::print("{}: {} of {} unknown\n", prover, unknown, total);
  EXPECT_LE(unknown, total / 10);
}

/// The least, over the values of the one parameter if there is one.
template <class Measure>
auto at_worst(const Program& program, Measure measure) {
  auto least = measure(values_of(program));
  for (unsigned p = 1; !program.parameters.empty() && p >> program.width == 0; ++p) {
    least = std::min(least, measure(values_of(program, {{"p0", p}})));
  }
  return least;
}

TEST(BitBlaster, AgreesWithTheEvaluator) {
  Random random(1);
  for (int i = 0; i < effort(400); ++i) {
    const Width width = i % 20 == 0 ? 31 + i / 20 % 3 : 1 + i % 12;
    const Program program = random_program(random, {.width = width, .inputs = 2, .parameters = 1});
    Circuit circuit{Budget()};
    const prove::sat::Blasted words = blast(circuit, program);
    for (const int lane : {0, 1, 5, 12, 30, 63}) {
      const auto number = [&](const prove::sat::Wires& word) {
        Integer value;
        for (Width k = 0; k < width; ++k)
          value += Integer(circuit.samples(word[k]) >> lane & 1) << k;
        return value;
      };
      Evaluator f(program, {{"p0", number(words.parameters[0])}});
      const std::vector inputs{number(words.inputs[0]), number(words.inputs[1])};
      ASSERT_EQ(number(words.outputs[0]), f.words(inputs)[0]) << dump(program);
    }
  }
}

TEST(Circuit, SharesASumHoweverItIsBracketed) {
  Circuit c{Budget()};
  const prove::sat::Wires v = c.variables(4, 1);
  const auto left = c.bit_xor(c.bit_xor(v[0], v[1]), c.bit_xor(v[2], v[3]));
  EXPECT_EQ(c.bit_xor(c.bit_xor(c.bit_xor(v[3], v[0]), Circuit::bit_not(v[2])), v[1]),
            Circuit::bit_not(left));
  EXPECT_EQ(c.bit_xor(left, c.bit_xor(v[1], c.bit_xor(v[2], v[0]))), v[3]);
}

bool check_bijective(const Program& program, const Budget& budget) {
  const Levels levels = prove::bijective_by_sat(program, 0, budget);
  const Width truth =
      at_worst(program, [](const Values& v) { return holds_up_to(v, is_permutation); });
  if (!levels.reason.empty()) {
    EXPECT_LE(levels.proved, truth);
    return false;
  }
  EXPECT_EQ(levels.proved, truth);
  EXPECT_EQ(levels.refuted, truth < program.width);
  if (levels.refuted) {
    Evaluator f(program, levels.parameters);
    EXPECT_LT(levels.x, power_of_two(truth));
    EXPECT_EQ(bit_at(f(levels.x), truth), bit_at(f(levels.x + power_of_two(truth)), truth));
  }
  return true;
}

TEST(BijectiveBySat, AgreesWithBruteForce) {
  on_random_programs("bijective_by_sat", 720, {.operators = Operators::t_function},
                     check_bijective);
  on_random_programs("the same with a parameter", 200,
                     {.operators = Operators::t_function, .parameters = 1}, check_bijective);
}

TEST(BijectiveBySat, TakesTFunctionsByMeaning) {
  on_random_programs("bijective_by_sat, any operator", 360, {.size = 4},
                     [](const Program& program, const Budget& budget) {
                       return !is_t_function(values_of(program)) ||
                              check_bijective(program, budget);
                     });
}

TEST(BijectiveBySat, AtAllWidthsAgreesWithOneWidth) {
  Random random(2);
  int proofs = 0;
  for (int i = 0; i < effort(150); ++i) {
    const Program program = random_program(random, {all_widths, Operators::t_function, 5});
    const Levels all = prove::bijective_by_sat(program, 0, Budget({.timeout = 0.05}));
    if (all.proved != prove::every_level) continue;
    ++proofs;
    Evaluator f(program.at(100));
    for (Width level = 0; level < 100; ++level) {
      const Integer x = random_word(random, 100);
      ASSERT_TRUE(bit_at(f(x) ^ f(x ^ power_of_two(level)), level)) << dump(program);
    }
  }
  EXPECT_GT(proofs, effort(150) / 4);
}

TEST(BijectiveBySat, NeedsNoMultiplierForAGenericLevel) {
  const Program wide = read("x + 2*((x*x*C) & (x*x*x + 3))", max_width);
  EXPECT_EQ(prove::bijective_by_sat(wide, 0, Budget()).proved, max_width);
}

TEST(BijectiveBySat, FindsAFaultAtOneInputInATrillion) {
  const Levels levels = prove::bijective_by_sat(
      read("x ^ (x & ((x ^ 0x123456789a ^ (x >> 40 << 40)) - 1) & 1 << 40)", 64), 0, Budget());
  EXPECT_TRUE(levels.refuted);
  EXPECT_EQ(levels.proved, 40);
  EXPECT_EQ(levels.x, 0x123456789a);
}

bool check_t_function(const Program& program, const Budget& budget) {
  const Finding finding = prove::t_function_by_sat(program, budget);
  if (finding.verdict == Verdict::unknown) return false;
  EXPECT_EQ(finding.proved(), at_worst(program, is_t_function));
  if (const auto& w = finding.witness) {
    Evaluator f(program, w->parameters);
    EXPECT_EQ(low_bits(w->x[0] ^ w->y[0], w->bits), 0);
    EXPECT_NE(low_bits(f(w->x[0]) ^ f(w->y[0]), w->bits), 0);
  }
  EXPECT_EQ(finding.refuted(), finding.witness.has_value());
  return true;
}

TEST(TFunctionBySat, AgreesWithBruteForce) {
  on_random_programs("t_function_by_sat", 600, {}, check_t_function);
  on_random_programs("the same with a parameter", 200, {.parameters = 1}, check_t_function);
}

bool check_permutation(const Program& program, const Budget& budget) {
  const Finding finding = prove::permutation_by_sat(program, budget);
  if (finding.verdict == Verdict::unknown) return false;
  EXPECT_EQ(finding.proved(), at_worst(program, is_permutation));
  if (const auto& w = finding.witness) {
    Evaluator f(program, w->parameters);
    EXPECT_NE(w->x[0], w->y[0]);
    EXPECT_EQ(f(w->x[0]), f(w->y[0]));
  }
  EXPECT_EQ(finding.refuted(), finding.witness.has_value());
  return true;
}

TEST(PermutationBySat, AgreesWithBruteForce) {
  on_random_programs("permutation_by_sat", 360, {}, check_permutation);
  on_random_programs("the same on mixers", 240, {.operators = Operators::mixer, .size = 5},
                     check_permutation);
  on_random_programs("the same with a parameter", 150,
                     {.operators = Operators::mixer, .size = 4, .parameters = 1},
                     check_permutation);
}

TEST(PermutationBySat, UnwindsAHashByPropagation) {
  const char* lowbias =
      "x ^= x >> 16; x *= 0x7feb352d; x ^= x >> 15; x *= 0x846ca68b; x ^= x >> 16";
  EXPECT_TRUE(prove::permutation_by_sat(read(lowbias, 32), Budget()).proved());
}

TEST(Sat, DeclinesACircuitThatIsTooLarge) {
  const Program wide = read("(x * (x + 7)) >> 3", max_width);
  EXPECT_THAT(prove::permutation_by_sat(wide, Budget()).reason, HasSubstr("gates"));
  EXPECT_THAT(prove::t_function_by_sat(read("x*x >> 3", 64), Budget({.memory = 1 << 16})).reason,
              HasSubstr("--memory"));
}

TEST(Sat, StopsWhenInterrupted) {
  const Budget stopped({.interrupted = [] { return true; }});
  EXPECT_THROW(prove::permutation_by_sat(read("x*x*x + (x >> 9)", 64), stopped), Interrupted);
}

bool check_parities(const Program& program, const Budget& budget) {
  if (!at_worst(program, is_permutation)) return true;
  const Levels levels = prove::transitive_by_rewriting(program, 0, budget);
  const Width truth =
      at_worst(program, [](const Values& v) { return holds_up_to(v, is_single_cycle); });
  if (!levels.reason.empty()) {
    EXPECT_LE(levels.proved, truth);
    return false;
  }
  EXPECT_EQ(levels.proved, truth);
  EXPECT_EQ(levels.refuted, truth < program.width);
  if (levels.refuted) {
    EXPECT_EQ(holds_up_to(values_of(program, levels.parameters), is_single_cycle), truth);
  }
  return true;
}

TEST(TransitiveByRewriting, AgreesWithBruteForce) {
  on_random_programs("transitive_by_rewriting", 720, {.operators = Operators::t_function},
                     check_parities);
  on_random_programs("the same with a parameter", 200,
                     {.operators = Operators::t_function, .parameters = 1}, check_parities);
}

TEST(TransitiveByRewriting, ReachesFullWidth) {
  EXPECT_EQ(prove::transitive_by_rewriting(read("x + (x*x | 5)", 64), 0, Budget()).proved, 64);
  const Levels dropped = prove::transitive_by_rewriting(
      read("(x + 1) ^ (((x & 0xffffffffff) + 1) & 0x10000000000)", 64), 0, Budget());
  EXPECT_TRUE(dropped.refuted);
  EXPECT_EQ(dropped.proved, 40);
}

TEST(PreimagesBySat, AgreeWithBruteForce) {
  on_random_programs("preimages_by_sat", 240, {}, [](const Program& program, const Budget& budget) {
    const Values values = values_of(program);
    const std::vector<Integer> y{values.back() ^ (program.nodes.size() % 2)};
    const prove::Preimages found = prove::preimages_by_sat(program, y, 4, budget);
    if (!found.reason.empty()) return false;
    const auto count = std::count(values.begin(), values.end(), y[0]);
    EXPECT_EQ(found.complete, count <= 4);
    EXPECT_EQ(std::ssize(found.inputs), std::min<long>(count, 4));
    EXPECT_EQ(std::adjacent_find(found.inputs.begin(), found.inputs.end()), found.inputs.end());
    for (const auto& x : found.inputs) EXPECT_EQ(values[x[0].get_ui()], y[0]);
    return true;
  });
}

TEST(FixedPointBySat, AgreesWithBruteForce) {
  on_random_programs(
      "fixed_point_by_sat", 240, {}, [](const Program& program, const Budget& budget) {
        const Values values = values_of(program);
        const std::optional<Witness> found = prove::fixed_point_by_sat(program, budget);
        if (found) {
          EXPECT_EQ(values[found->x[0].get_ui()], found->x[0]);
        } else if (!budget.exhausted()) {
          for (std::uint64_t x = 0; x < values.size(); ++x) EXPECT_NE(values[x], x);
        }
        return found || !budget.exhausted();
      });
}

}  // namespace
}  // namespace tfun::test::by_sat
