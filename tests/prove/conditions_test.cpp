#include <fmt/core.h>
#include <gtest/gtest.h>

#include "core/simplify.h"
#include "prove/conditions/family.h"
#include "prove/conditions/parameter_set.h"
#include "prove/descent.h"
#include "support/brute_force.h"
#include "support/random_program.h"

namespace tfun::test {
namespace {

namespace conditions = prove::conditions;

Property property_of_round(int round) {
  return round % 2 == 0 ? Property::permutation : Property::single_cycle;
}

/// Tries every tuple, and returns whether the bounds are exact.
bool expect_true_bounds(const conditions::Bounds& bounds, const conditions::Space& space,
                        const Program& program, Property property) {
  const conditions::ParameterSet sure(space, bounds.sure);
  const conditions::ParameterSet possible(space, bounds.possible);
  const std::size_t count = program.parameters.size();
  Integer holding;
  for (std::uint64_t code = 0; code >> (count * program.width) == 0; ++code) {
    Assignment values;
    std::vector<Integer> tuple;
    for (std::size_t k = 0; k < count; ++k) {
      tuple.push_back(values[program.parameters[k].name] =
                          code >> (k * program.width) & mask64(program.width));
    }
    const Values f = values_of(program, values);
    const bool holds = property == Property::permutation ? is_permutation(f) : is_single_cycle(f);
    holding += holds ? 1 : 0;
    if (holds ? !possible.contains(tuple) : sure.contains(tuple)) {
      ADD_FAILURE() << "tuple " << code << "\n" << dump(program);
      return false;
    }
  }
  if (bounds.is_exact()) {
    EXPECT_EQ(sure.count(), holding) << dump(program);
  }
  return bounds.is_exact();
}

TEST(Conditions, EqualBruteForceOnFamiliesOfOneToThreeParameters) {
  Random random(11);
  const conditions::Session session;
  int by_descent = 0;
  const int rounds = effort(240);
  for (int round = 0; round < rounds && !HasFailure(); ++round) {
    const int parameters = 1 + round % 3;
    const Width width = round % 48 == 2 ? 5 : std::array<Width, 3>{6, 5, 3}.at(round % 3);
    const Operators operators = round % 5 < 3    ? Operators::t_function
                                : round % 5 == 3 ? Operators::all
                                                 : Operators::mixer;
    const Program written = random_program(
        random, {.width = width, .operators = operators, .size = 6, .parameters = parameters});
    const Program program = simplest_form(written);
    const conditions::Space space(program);
    const Property property = property_of_round(round);
    EXPECT_TRUE(expect_true_bounds(solve_family(program, space, property, Budget()), space, written,
                                   property))
        << dump(written);
    if (operators == Operators::t_function && parameters < 3) {
      const auto bounds =
          conditions::ladder_by_descent(program, {space, property, width}).at(width);
      by_descent += expect_true_bounds(bounds, space, written, property) ? 1 : 0;
    }
  }
  EXPECT_GT(by_descent, rounds / 4);
}

TEST(Conditions, ForAllWidthsAgreeWithTheDescentOnNumbers) {
  Random random(12);
  const conditions::Session session;
  int exact = 0;
  const int rounds = effort(300);
  for (int round = 0; round < rounds && !HasFailure(); ++round) {
    const Program program = simplify(random_program(
        random,
        {.width = all_widths, .operators = Operators::descent, .size = 8, .parameters = 2}));
    const conditions::Space space(program);
    const Property property = property_of_round(round);
    const auto bounds =
        conditions::ladder_by_descent(program, {space, property, all_widths}).at(all_widths);
    exact += bounds.is_exact() ? 1 : 0;
    for (const bool inside : {false, true}) {
      const conditions::Bdd side = inside ? bounds.sure : ~bounds.possible;
      for (int sample = 0; sample < 4 && !side.is_false(); ++sample) {
        const auto tuple = conditions::ParameterSet(space, side).sample(random);
        const Program fixed =
            simplify(bind_parameters(program, {{"p0", tuple[0]}, {"p1", tuple[1]}}));
        const prove::Descent descent = prove::descend(fixed, Budget());
        const prove::Levels& levels =
            property == Property::permutation ? descent.bijective : descent.transitive;
        EXPECT_FALSE(inside ? levels.refuted : levels.proved == prove::every_level)
            << dump(program) << tuple[0] << " " << tuple[1];
      }
    }
  }
  fmt::print("not exact: {:.1f}%\n", 100.0 * (rounds - exact) / rounds);
  EXPECT_GT(exact, rounds * 8 / 10);
}

}  // namespace
}  // namespace tfun::test
