#include "prove/descent.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "core/evaluator.h"
#include "core/simplify.h"
#include "prove/collision.h"
#include "prove/descent/parts.h"
#include "support/brute_force.h"
#include "support/random_program.h"

namespace tfun::test {
namespace {

using prove::descent::Profile;
using prove::descent::Truth;

/// Checks every level that is decided, and returns whether all are.
bool expect_true_profile(const Profile& profile, const Program& program) {
  const Values f = values_of(program);
  const Width bijective = holds_up_to(f, is_permutation);
  bool complete = true;
  for (Width level = 0; level < program.width && level <= bijective; ++level) {
    const auto [flips, odd] = profile.at(level);
    complete = complete && flips != Truth::undecided;
    EXPECT_NE(flips, level < bijective ? Truth::no : Truth::yes) << "level " << level << "\n"
                                                                 << dump(program);
    if (level == bijective) break;
    std::uint64_t sum = 0;
    for (std::uint64_t x = 0; x >> level == 0; ++x) sum ^= f[x];
    complete = complete && odd != Truth::undecided;
    EXPECT_NE(odd, (sum >> level & 1) != 0 ? Truth::no : Truth::yes) << "level " << level << "\n"
                                                                     << dump(program);
  }
  if (profile.stuck && profile.stuck->level < program.width) {
    const std::uint64_t x = low64(profile.stuck->x);
    const std::uint64_t bit = std::uint64_t{1} << profile.stuck->level;
    EXPECT_EQ((f.at(x) ^ f.at(x + bit)) & bit, 0U) << dump(program);
  }
  return complete;
}

template <class Technique>
double share_decided(Operators operators, int rounds, Technique technique) {
  Random random(7);
  int complete = 0;
  for (int round = 0; round < rounds && !testing::Test::HasFailure(); ++round) {
    const Program program =
        random_program(random, {.width = 10, .operators = operators, .size = 12});
    complete += expect_true_profile(technique(program), program) ? 1 : 0;
  }
  fmt::print("undecided at some level: {:.1f}%\n", 100.0 * (rounds - complete) / rounds);
  return static_cast<double>(complete) / rounds;
}

TEST(DescentRules, DecideEveryProgramOfTheirClass) {
  const auto rules = [](const Program& p) {
    return prove::descent::by_rules(p, p.width, {}, Budget());
  };
  EXPECT_EQ(share_decided(Operators::descent, effort(2000), rules), 1);
  EXPECT_GT(share_decided(Operators::t_function, effort(3000), rules), 0.7);
}

TEST(DescentRules, HoldOnSmallerBalls) {
  share_decided(Operators::t_function, effort(700), [](const Program& p) {
    return prove::descent::by_rules(p, p.width, {.ball_bits = 3, .level = 4}, Budget());
  });
}

TEST(CarryAutomaton, AgreesWithBruteForce) {
  const auto automaton = [](const Program& p) {
    return prove::descent::by_automaton(p, p.width, Budget());
  };
  EXPECT_GT(share_decided(Operators::t_function, effort(1000), automaton), 0.4);
}

TEST(Reduction, KeepsTheProfile) {
  using prove::descent::Expansion;
  for (const Expansion expansion : {Expansion::linear, Expansion::full}) {
    share_decided(Operators::t_function, effort(1500), [&](const Program& p) {
      return prove::descent::by_rules(reduce(p, expansion), p.width, {}, Budget());
    });
  }
}

void expect_true_levels(const prove::Levels& levels, Width truth, Width width,
                        const Program& program) {
  EXPECT_LE(std::min(levels.proved, width), truth) << dump(program);
  if (levels.refuted) {
    EXPECT_EQ(std::min(levels.proved, width), truth) << dump(program);
  }
}

TEST(Descent, AgreesWithBruteForceAtEachWidthAndAtAll) {
  Random random(8);
  int unknown = 0;
  int cycles = 0;
  const int rounds = effort(2600);
  for (int round = 0; round < rounds && !HasFailure(); ++round) {
    const Width asked = round % 13;
    const Program program =
        simplify(random_program(random, {.width = asked, .operators = Operators::t_function}));
    const Width width = asked == all_widths ? 12 : asked;
    const Values f = values_of(program.at(width));
    const prove::Descent descent = prove::descend(program, Budget());
    expect_true_levels(descent.bijective, holds_up_to(f, is_permutation), width, program);
    expect_true_levels(descent.transitive, holds_up_to(f, is_single_cycle), width, program);
    unknown += descent.bijective.reason.empty() && descent.transitive.reason.empty() ? 0 : 1;
    cycles += descent.transitive.proved >= width ? 1 : 0;
    if (descent.bijective.refuted && descent.bijective.proved < width) {
      const auto [a, b] = prove::extend_collision(program.at(width), {}, descent.bijective.x,
                                                  descent.bijective.proved, Budget());
      EXPECT_NE(a, b);
      EXPECT_EQ(f.at(low64(a)), f.at(low64(b))) << dump(program);
    }
  }
  fmt::print("unknown: {:.1f}%\n", 100.0 * unknown / rounds);
  EXPECT_LT(unknown, rounds / 20);
  EXPECT_GT(cycles, rounds / 20);
}

TEST(Descent, ProvesThePapersFormForAnyG) {
  Random random(9);
  for (int round = 0; round < effort(300); ++round) {
    const Program g = random_program(
        random, {.width = all_widths, .operators = Operators::t_function, .size = 20});
    Builder b(all_widths);
    const NodeId x = b.input("x");
    const NodeId next = b.add(x, b.number(1));
    const NodeId ahead = b.call(g, {&next, 1})[0];
    const NodeId f = b.add(next, b.shl(b.sub(ahead, b.call(g, {&x, 1})[0]), 1));
    const Program program = simplify(b.finish(f));
    ASSERT_EQ(prove::descend(program, Budget()).transitive.proved, prove::every_level) << dump(g);
  }
}

TEST(Descent, FindsTheSignOfAComposition) {
  Random random(10);
  int decided = 0;
  for (int round = 0; round < effort(500); ++round) {
    Builder b(9);
    NodeId x = b.input("x");
    for (int step = 0; step < 3; ++step) {
      const Program g =
          random_program(random, {.width = 9, .operators = Operators::t_function, .size = 5});
      x = b.add(x, b.shl(b.call(g, {&x, 1})[0], 1));
    }
    const Program program = simplify(b.finish(x));
    const Values f = values_of(program);
    std::uint64_t sum = 0;
    for (std::uint64_t low = 0; low < 256; ++low) sum ^= f[low];
    if (const std::optional<bool> odd = prove::top_parity(program, Budget())) {
      ++decided;
      ASSERT_EQ(*odd, sum >> 8 != 0) << dump(program);
    }
  }
  EXPECT_GT(decided, effort(400));
}

}  // namespace
}  // namespace tfun::test
