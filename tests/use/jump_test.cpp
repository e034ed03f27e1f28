#include "tfun/jump.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>

#include "core/modular.h"
#include "support/random_program.h"
#include "tfun/check.h"
#include "use/jump/stepper.h"

namespace tfun::seek {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

Function at_width(std::string_view text, Width width) {
  return Function::parse(text, {.width = width});
}

State random_state(test::Random& random, const Function& f) {
  State state;
  for (std::size_t i = 0; i < f.inputs().size(); ++i) {
    state.emplace_back(test::random_word(random, bit_length(word_values(f))) % word_values(f));
  }
  return state;
}

/// An orbit written out, by the plain evaluator, until it repeats.
struct WalkedOrbit {
  WalkedOrbit(const Function& f, State state) {
    std::optional<Evaluator> binary;
    if (!f.is_modular()) binary.emplace(f.written());
    for (; place.emplace(state, states.size()).second;
         state = binary ? binary->words(state) : f(state)) {
      states.push_back(state);
    }
    tail = place.at(state);
  }

  [[nodiscard]] std::size_t period() const { return states.size() - tail; }
  [[nodiscard]] const State& at(const Integer& steps) const {
    if (steps >= 0 && steps < tail) return states[steps.get_ui()];
    return states[tail + modular::reduced(steps - tail, period()).get_ui()];
  }

  std::vector<State> states;
  std::map<State, std::size_t> place;
  std::size_t tail = 0;
};

/// Returns the method.
std::string expect_seeking_is_walking(test::Random& random, const Function& f) {
  SCOPED_TRACE(test::dump(f.written()));
  const Jumper jumper(f);
  const State seed = random_state(random, f);
  SCOPED_TRACE(testing::PrintToString(seed));
  const WalkedOrbit orbit(f, seed);
  EXPECT_EQ(jumper.period(seed), orbit.period());
  const bool goes_back = orbit.tail == 0 && check(f).permutation.proved();
  for (const Width bits : {4, 12, 70}) {
    const Integer steps = test::random_word(random, bits);
    EXPECT_EQ(jumper.jump(seed, steps), orbit.at(steps)) << steps;
    if (goes_back) {
      EXPECT_EQ(jumper.jump(seed, -steps), orbit.at(-steps)) << steps;
    }
    for (const State& target : {orbit.at(steps), random_state(random, f)}) {
      if (orbit.place.contains(target)) {
        EXPECT_EQ(jumper.distance(seed, target), orbit.place.at(target));
      } else {
        EXPECT_THROW(static_cast<void>(jumper.distance(seed, target)), NoAnswer);
      }
    }
  }
  return std::string(jumper.method());
}

/// The same nodes with constants of a few bits, so that masks leave large pieces.
Program with_small_constants(test::Random& random, Program program) {
  for (Rational& constant : program.constants) {
    if (constant.get_den() == 1) constant = signed_bits(constant.get_num(), 2 + random() % 4);
  }
  return program;
}

TEST(Jump, EqualsWalkingOnRandomPrograms) {
  test::Random random(1);
  std::map<std::string, int> methods;
  for (int i = 0; i < test::effort(500) && !HasFailure(); ++i) {
    const int words = i % 5 == 0 ? 2 : 1;
    const auto operators = static_cast<test::Operators>(random() % 6 % 4);
    const Width width = words == 2   ? 4 + random() % 4
                        : i % 7 == 0 ? 1 + random() % 6
                                     : 9 + random() % 4;
    Program program = test::random_program(
        random,
        {.width = width, .operators = operators, .size = 6, .inputs = words, .outputs = words});
    if (i % 3 != 0) program = with_small_constants(random, program);
    ++methods[expect_seeking_is_walking(random, Function(program, ""))];
  }
  for (const char* method : {"affine", "gf2", "interpolation", "walk"}) {
    EXPECT_GE(methods[method], test::effort(20)) << method;
  }
}

TEST(Jump, EqualsWalkingModuloANumber) {
  test::Random random(2);
  for (int i = 0; i < test::effort(300) && !HasFailure(); ++i) {
    const std::string text = std::to_string(random() % 61) + (i % 8 == 0 ? "*x*x + " : "*x + ") +
                             std::to_string(random() % 13);
    const Integer modulus = (1 + random() % 40) * (2 + random() % 30);
    expect_seeking_is_walking(random, Function::parse(text, {.modulus = modulus}));
  }
}

TEST(Jump, AddsUpAndIsUndoneByDistanceAtFullWidth) {
  struct Case {
    const char* text;
    Width width;
    const char* method;
    Notation notation = Notation::code;
  };
  test::Random random(3);
  for (const Case& c :
       std::vector<Case>{{"x + (x*x | 5)", 64, "interpolation"},
                         {"x + (x*x | 5)", 521, "interpolation"},
                         {"x + (x*x | 0x4005)", 64, "interpolation"},
                         {"x + (x*x | 0x205)", 130, "interpolation"},
                         {"(x * (4*x + 5) + 1) ^ 0x8000000000000000", 64, "interpolation"},
                         {"x & 1 ? 5*x + 2*x*x + 1 : (x ^ -8) + 3", 48, "interpolation"},
                         {"x + 1 + 4 * 3^x + 8 / (2x + 1)", 96, "interpolation", Notation::math},
                         {"(x, y) -> (x + 1 + 4*y*y, y + x*x)", 64, "interpolation"},
                         {"(x, y) -> (y, x + y)", 64, "interpolation"},
                         {"x * 0x2360ed051fc65da44385df649fccf645 + 1", 128, "affine"},
                         {"~(x * 3) + 8", 1000, "affine"},
                         {"x ^= x << 13; x ^= x >> 7; x ^= x << 17", 64, "gf2"}}) {
    SCOPED_TRACE(c.text);
    const Function f = Function::parse(c.text, {.notation = c.notation, .width = c.width});
    const Jumper jumper(f);
    EXPECT_EQ(jumper.method(), c.method);
    const State x = random_state(random, f);
    const Integer m = test::random_word(random, c.width) / 3 + mask(c.width - 2);
    const Integer n = test::random_word(random, c.width);
    const State y = jumper.jump(x, m);
    EXPECT_EQ(jumper.jump(x, m + 1), f(y));
    EXPECT_EQ(jumper.jump(y, n), jumper.jump(x, m + n));
    EXPECT_EQ(jumper.distance(x, y), m % jumper.period(x));
    if (check(f).permutation.proved()) {
      EXPECT_EQ(jumper.jump(y, -m), x);
    }
  }
}

TEST(Jump, EqualsALongWalkOnMachineWords) {
  constexpr std::uint64_t steps = 3'000'017;
  for (const std::uint64_t c : {5, 1, 0x4005}) {
    std::uint64_t x = 7;
    for (std::uint64_t i = 0; i < steps; ++i) x += x * x | c;
    EXPECT_EQ(jump(Function::parse("x + (x*x | C)").with({{"C", c}}), 7, steps), x);
  }
}

TEST(Jump, FindsKnownPeriods) {
  EXPECT_EQ(period(at_width("x * 65539", 31), 1), power_of_two(29));
  EXPECT_EQ(period(at_width("x + (x*x | 5)", 256), 9), power_of_two(256));
  EXPECT_EQ(period(at_width("x ^= x << 13; x ^= x >> 17; x ^= x << 5", 32), 1), mask(32));
  const Function minstd = Function::parse("16807 * x", {.modulus = mask(31)});
  EXPECT_EQ(period(minstd, 1), mask(31) - 1);
  // The value that the C++ standard requires of std::minstd_rand0.
  EXPECT_EQ(jump(minstd, 1, 10000), 1043618065);
  EXPECT_EQ(distance(minstd, 1, 1043618065), 10000);
  const Function xoshiro256 =
      at_width("(a, b, c, d) -> (a ^ d ^ b, b ^ c ^ a, c ^ a ^ (b << 17), rotl(d ^ b, 45))", 64);
  EXPECT_EQ(Jumper(xoshiro256).period(State{1, 2, 3, 4}), mask(256));
}

TEST(Jump, WalksBackThroughAMixer) {
  const Function f = at_width("x ^= x >> 33; x *= 0xff51afd7ed558ccd; x ^= x >> 33; x += 1", 64);
  EXPECT_EQ(jump(f, jump(f, 5, 1000), -1000), 5);
}

TEST(Jump, SaysWhyItCannot) {
  const JumpOptions brief{.limits = {.timeout = 0.02}};
  const Function mixer = at_width("(x ^ (x >> 33)) * 0xff51afd7ed558ccd + 1", 64);
  EXPECT_THAT([&] { jump(mixer, 1, mask(62), brief); },
              ThrowsMessage<OutOfBudget>(HasSubstr("no short cut")));
  EXPECT_THROW(distance(mixer, 1, 2, brief), OutOfBudget);
  EXPECT_THROW(jump(at_width("x + (x*x | 5)", max_width), 1, mask(62), brief), OutOfBudget);
  EXPECT_THROW(jump(at_width("x * x", 64), 1, -1), NoAnswer);
  EXPECT_THROW(jump(at_width("x + C", 64), 1, 1), InputError);
  EXPECT_THROW(Jumper(at_width("(x, y) -> x + y", 64)), InputError);
  EXPECT_THROW(jump(at_width("(x, y) -> (y, x)", 64), 1, 1), InputError);
  EXPECT_THROW(jump(mixer, 1, mask(62), {.limits = {.interrupted = [] { return true; }}}),
               Interrupted);
}

}  // namespace
}  // namespace tfun::seek
