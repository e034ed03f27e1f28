#include "core/simplify.h"

#include <gtest/gtest.h>

#include "core/domains.h"
#include "core/evaluate.h"
#include "core/evaluator.h"
#include "core/facts.h"
#include "support/brute_force.h"
#include "support/random_program.h"

namespace tfun::test {
namespace {

TEST(Simplify, KeepsEveryValue) {
  Random random(3);
  for (int round = 0; round < effort(6000); ++round) {
    const Width width = 1 + round % 7;
    const auto operators = round % 5 == 0 ? Operators::mixer : Operators::all;
    const Program program = random_program(
        random, {.width = width, .operators = operators, .size = 16, .parameters = round % 2});
    const Assignment values{{"p0", random_word(random, width)}};
    ASSERT_EQ(values_of(simplify(program), values), values_of(program, values)) << dump(program);
  }
}

TEST(Simplify, KeepsValuesOfWideWords) {
  Random random(4);
  for (int round = 0; round < effort(1500); ++round) {
    const Width width = std::array<Width, 5>{31, 32, 64, 65, 128}.at(round % 5);
    const Program program = random_program(random, {.width = width, .size = 16});
    const Integer x = random_word(random, width);
    ASSERT_EQ(Evaluator(simplify(program))(x), Evaluator(program)(x)) << dump(program) << x;
  }
}

TEST(Simplify, FindsARotationAndDropsItsMasks) {
  Builder b(32);
  const NodeId x = b.input("x");
  const Program simple =
      simplify(b.finish(b.bit_or(b.truncate(b.shl(x, 5), 32), b.shr(x, 27, 64))));
  ASSERT_EQ(simple.nodes.size(), 2U) << dump(simple);
  EXPECT_EQ(simple.nodes[1], (Node{.op = Op::rotl, .index = 5, .bits = 32}));
}

TEST(Facts, HoldAtEveryInput) {
  Random random(5);
  for (int round = 0; round < effort(1000); ++round) {
    const Program program = random_program(random, {.width = 5});
    const std::vector<Facts> facts = facts_of(program);
    WordDomain domain(64);
    Interpreter interpreter(program, domain);
    for (std::uint64_t x = 0; x < 32; ++x) {
      interpreter.run({&x, 1});
      for (NodeId id = 0; id < facts.size(); ++id) {
        const std::uint64_t value = interpreter.value(id);
        ASSERT_EQ((value & facts[id].zeros) | (~value & facts[id].ones), 0U) << dump(program) << id;
      }
    }
  }
}

TEST(AsTFunction, KeepsEveryValue) {
  Random random(6);
  int rewritten = 0;
  for (int round = 0; round < effort(6000); ++round) {
    const Program inner = random_program(random, {.width = 7});
    Builder b(7);
    const NodeId x = b.input("x");
    const Program program = b.finish(b.add(x, b.shl(b.call(inner, {&x, 1})[0], round % 6)));
    const std::optional<Program> result = as_t_function(program);
    if (!result || program.is_t_by_syntax()) continue;
    ++rewritten;
    ASSERT_TRUE(result->is_t_by_syntax());
    ASSERT_EQ(values_of(*result), values_of(program)) << dump(program);
  }
  EXPECT_GT(rewritten, 200);
}

TEST(AsTFunction, AtAllWidthsKeepsWhatALeftShiftLost) {
  Builder b(all_widths);
  const NodeId x = b.input("x");
  EXPECT_TRUE(as_t_function(b.finish(b.shl(b.shr(x, 1, 0), 1))));
  EXPECT_FALSE(as_t_function(b.finish(b.shr(b.shl(x, 1), 1, 0))));
}

}  // namespace
}  // namespace tfun::test
