#include "tfun/stream.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "core/evaluator.h"
#include "kernel/kernel.h"
#include "kernel/target.h"
#include "support/random_program.h"
#include "tfun/engine.h"
#include "tfun/jump.h"

#if __has_include(<pcg_random.hpp>)
#include <pcg_random.hpp>
#endif

namespace tfun::streams {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr std::string_view pcg_state = "x * 6364136223846793005 + 1442695040888963407";
constexpr std::string_view pcg_output = R"(uint32_t output(uint64_t s) {
  uint32_t shifted = ((s >> 18u) ^ s) >> 27u;
  uint32_t turn = s >> 59u;
  return (shifted >> turn) | (shifted << ((-turn) & 31));
})";

/// Asks for `count` values in pieces of all sizes, and compares them with the serial loop's.
template <class Word>
void expect_serial_values(test::Random& random, const Function& f, std::size_t count,
                          unsigned threads) {
  const std::uint64_t seed = random() & mask64(f.width());
  std::vector<std::uint64_t> serial(count);
  kernel::Kernel(f.program()).orbit(seed, serial);
  Stream stream(f, seed, {.limits = {.threads = threads}});
  std::vector<Word> values(count);
  for (std::span rest(values); !rest.empty();) {
    const std::size_t size = random() % 3 == 0 ? rest.size() - rest.size() / 8 : random() % 3000;
    stream.fill(rest.first(std::min(size, rest.size())));
    rest = rest.subspan(std::min(size, rest.size()));
  }
  const auto wrong = std::mismatch(values.begin(), values.end(), serial.begin()).first;
  EXPECT_EQ(wrong - values.begin(), count) << test::dump(f.written()) << "from " << seed;
}

TEST(Stream, EqualsTheSerialLoopOnEveryTarget) {
  test::Random random(1);
  for (const kernel::Target target : kernel::supported_targets()) {
    if (target.generate != kernel::Generate::never) continue;
    const kernel::ScopedTarget scoped(target);
    const Function f = Function::parse("x + (x*x | 5)");
    expect_serial_values<std::uint32_t>(random, f.at(32), 40'000, 1);
    expect_serial_values<std::uint64_t>(random, f.at(64), 40'000, 1);
  }
}

TEST(Stream, EqualsTheSerialLoopOnRandomPrograms) {
  test::Random random(2);
  for (int i = 0; i < test::effort(100) && !HasFailure(); ++i) {
    const Width width = 1 + random() % 64;
    const test::Shape shape{.operators = test::Operators::descent, .size = 5};
    const Function f(test::random_program(random, shape).at(width), "");
    expect_serial_values<std::uint64_t>(random, f, 30'000, 1);
  }
}

TEST(Stream, EqualsTheSerialLoopOnSeveralThreads) {
  test::Random random(3);
  for (const char* text : {"x + (x*x | 5)", "x + (x*x | 0x405)", "x * 69069 + 1",
                           "x ^= x << 13; x ^= x >> 17; x ^= x << 5"}) {
    expect_serial_values<std::uint32_t>(random, Function::parse(text, {.width = 32}), 1'300'000, 3);
  }
}

TEST(Stream, TakesEveryKindOfState) {
  struct Case {
    Function state;
    std::optional<Function> output{};
    std::optional<Width> bits{};
  };
  const auto read = [](std::string_view text, Width width) {
    return Function::parse(text, {.width = width});
  };
  for (const Case& c :
       std::vector<Case>{{read("x * 0x5deece66d + 11", 48), read("x >> 17", 48), 19},
                         {read("x + (x*x | 5)", 128), read("rotl(x, 40) ^ x", 128), 64},
                         {read("x + (x*x | 5)", 200)},
                         {read("(x, y) -> (y, x + rotl(y, 3))", 32)},
                         {read("(x, y) -> (y, x + y)", 130), read("(x, y) -> x * y", 130), 70},
                         {Function::parse("48271 * x", {.modulus = mask(31)})}}) {
    SCOPED_TRACE(c.state.read_as());
    std::vector<Integer> state(c.state.inputs().size(), 12345);
    Stream stream(c.state, state, {.output = c.output, .output_bits = c.bits});
    std::vector<Integer> expected;
    for (int i = 0; i < 40; ++i) {
      state = c.state(state);
      for (const Integer& value : c.output ? (*c.output)(state) : state) {
        expected.push_back(low_bits(value, c.bits.value_or(max_width)));
      }
    }
    Stream copy = stream;
    EXPECT_EQ(stream.next(40), expected);
    EXPECT_EQ(copy.next(40), expected);
  }
}

TEST(Stream, SplitsAWideStateAmongThreads) {
  const Function f = Function::parse("x * 0x2360ed051fc65da44385df649fccf645 + 1", {.width = 128});
  std::vector<std::uint64_t> one(270'000);
  std::vector<std::uint64_t> two(one.size());
  Stream(f, 1, {.output_bits = 64, .limits = {.threads = 1}}).fill(one);
  Stream(f, 1, {.output_bits = 64, .limits = {.threads = 2}}).fill(two);
  EXPECT_TRUE(one == two);
}

TEST(Stream, RunsALinearStateOfSeveralWordsInLanes) {
  const Function f =
      Function::parse("(a, b) -> (b ^ 5, a ^ (a << 23) ^ b ^ (b >> 5))", {.width = 64});
  Stream stream(f, std::vector<Integer>{1, 2},
                {.output = Function::parse("(a, b) -> a + b"), .limits = {.threads = 2}});
  std::uint64_t a = 1;
  std::uint64_t b = 2;
  for (const std::size_t count : {1000, 600'000, 5, 1'100'000, 200'000}) {
    std::vector<std::uint64_t> values(count);
    stream.fill(values);
    for (std::uint64_t& value : values) {
      a = std::exchange(b, a ^ (a << 23) ^ b ^ (b >> 5)) ^ 5;
      value -= a + b;
    }
    EXPECT_EQ(std::count(values.begin(), values.end(), 0), count);
  }
}

TEST(Stream, WarnsOfShortCyclesAndUnbalancedOutput) {
  const auto warnings = [](std::string_view state, const StreamOptions& options = {}) {
    return Stream(Function::parse(state, {.width = 32}), 1, options).warnings();
  };
  EXPECT_THAT(warnings("x + (x*x | 5)"), IsEmpty());
  EXPECT_THAT(warnings("x * 65539"), ElementsAre(HasSubstr("period from this seed is 1073741824")));
  const Function top = Function::parse("x >> 16");
  EXPECT_THAT(warnings("x + 1", {.output = top}), ElementsAre(HasSubstr("not balanced")));
  EXPECT_THAT(warnings("x + 1", {.output = top, .output_bits = 16}), IsEmpty());
}

TEST(Stream, RefusesWhatDoesNotFit) {
  const Function f = Function::parse("x + 1");
  std::vector<std::uint32_t> narrow(4);
  EXPECT_THROW(Stream(f, 1).fill(narrow), InputError);
  std::vector<std::byte> bytes(9);
  EXPECT_THROW(Stream(f, 1).fill(bytes), InputError);
  EXPECT_THROW(Stream(f, 1, {.output_bits = 65}), InputError);
  EXPECT_THROW(Stream(f, 1, {.output = Function::parse("(x, y) -> x + y")}), InputError);
  EXPECT_THROW(Stream(f, 1, {.output = Function::parse("x + C")}), InputError);
  EXPECT_THROW(Stream(f, 1).next(std::size_t{1} << 60), InputError);
}

static_assert(std::uniform_random_bit_generator<Engine<std::uint8_t>>);
static_assert(std::uniform_random_bit_generator<Engine<std::uint64_t>>);

TEST(Engine, StepsSeeksAndMeasures) {
  const Function f = Function::parse("x + (x*x | 5)");
  Engine<std::uint64_t> engine(f, 1);
  const Engine<std::uint64_t> start = engine;
  std::uint64_t x = 1;
  for (int i = 0; i < 1000; ++i) {
    if (i % 7 == 0) {
      engine.discard(1);
      x += x * x | 5;
    }
    ASSERT_EQ(engine(), x += x * x | 5);
  }
  EXPECT_EQ(engine.state(), x);
  const std::uint64_t far = std::uint64_t{1} << 63;
  engine.discard(far);
  EXPECT_EQ(engine - start, far + 1143);
  EXPECT_NE(engine, start);
  engine.back(far + 1143);
  EXPECT_EQ(engine, start);
  EXPECT_LE(std::uniform_int_distribution(1, 6)(engine), 6);
}

TEST(Engine, RefusesValuesOfAnotherSize) {
  const Function f = Function::parse("x * 0x5deece66d + 11", {.width = 48});
  EXPECT_THROW(Engine<std::uint64_t>(f, 1), InputError);
  EXPECT_THROW(Engine<std::uint32_t>(f, 1), InputError);
  EXPECT_EQ(Engine<std::uint32_t>(f, 1, {.output = Function::parse("x >> 16")})(), 0x5deec);
  EXPECT_THROW(Engine<std::uint64_t>(f.at(64), 1, {.output = Function::parse(pcg_output)}),
               InputError);
}

TEST(Engine, AgreesWithPcg) {
#if __has_include(<pcg_random.hpp>)
  test::Random random(4);
  pcg32_oneseq theirs(42);
  const pcg32_oneseq their_start = theirs;
  // PCG seeds by stepping from seed + increment, and outputs the state before each step.
  const Function f = Function::parse(pcg_state);
  Engine<std::uint32_t> ours(f, 42 + 1442695040888963407U, {.output = Function::parse(pcg_output)});
  const Engine<std::uint32_t> our_start = ours;
  for (int i = 0; i < 100; ++i) {
    const std::uint64_t steps = low64(test::random_word(random, 64));
    if (i % 2 == 0) {
      theirs.advance(steps);
      ours.discard(steps);
    } else {
      theirs.backstep(steps);
      ours.back(steps);
    }
    ASSERT_EQ(ours(), theirs());
    ASSERT_EQ(ours - our_start, theirs - their_start);
  }
#else
  GTEST_SKIP() << "pcg-cpp is not installed";
#endif
}

}  // namespace
}  // namespace tfun::streams
