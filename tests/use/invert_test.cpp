#include "tfun/invert.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/brute_force.h"
#include "support/mixers.h"

namespace tfun::test {
namespace {

Function with_random_keys(const Function& f, Random& random) {
  Assignment keys;
  for (const std::string& name : f.parameters()) keys[name] = random_word(random, f.width());
  return f.with(keys);
}

TEST(Invert, FindsThePreimagesThatEnumerationDoes) {
  Random random(1);
  for (int round = 0; round < effort(600); ++round) {
    const Width width = 1 + random() % 10;
    const Program program = random_stepped_program(random, width, 0);
    const Values values = values_of(program);
    const std::vector<Integer> outputs{values[random() % values.size()],
                                       random_word(random, width)};
    const std::uint64_t limit = 1 + random() % 6;
    const std::vector<Preimages> answers = invert_each({program, ""}, outputs, {.limit = limit});
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      const std::vector<Integer>& found = answers[i].values;
      const std::uint64_t count = std::count(values.begin(), values.end(), outputs[i]);
      ASSERT_EQ(found.size(), std::min(count, limit)) << dump(program);
      ASSERT_TRUE(count == limit || answers[i].complete == (count < limit)) << dump(program);
      ASSERT_EQ(std::adjacent_find(found.begin(), found.end(), std::greater_equal()), found.end());
      for (const Integer& x : found) ASSERT_EQ(values[low64(x)], outputs[i]) << dump(program);
    }
  }
}

TEST(Inverse, UndoesRandomProgramsOrRefusesThem) {
  Random random(2);
  for (int round = 0; round < effort(1000); ++round) {
    const Program program = random_stepped_program(random, 1 + random() % 8, 0);
    const Values values = values_of(program);
    if (!is_permutation(values)) {
      ASSERT_THROW(Inverse({program, ""}), NoAnswer) << dump(program);
      continue;
    }
    const Inverse inverse({program, ""});
    const Values undone = values_of(inverse.function().program());
    for (std::uint64_t x = 0; x < values.size(); ++x)
      ASSERT_EQ(undone[values[x]], x) << dump(program);
    ASSERT_EQ(inverse(values.back()), values.size() - 1) << dump(program);
  }
}

TEST(Inverse, UndoesWideRandomProgramsWithFreeKeys) {
  Random random(3);
  const int rounds = effort(150);
  int inverted = 0;
  for (int round = 0; round < rounds; ++round) {
    const Width width = std::array{18, 32, 33, 64, 65, 128}[round % 6];
    const Function f(random_stepped_program(random, width, 1), "");
    std::optional<Function> inverse;
    try {
      inverse = Inverse(f, {.limits = {.timeout = 0.02}}).function();
    } catch (const Error&) {
      continue;
    }
    ++inverted;
    const Assignment key{{"p0", random_word(random, width)}};
    const Integer x = random_word(random, width);
    ASSERT_EQ(inverse->with(key)(f.with(key)(x)), x) << dump(f.program());
  }
  EXPECT_GT(inverted, rounds / 8);
}

TEST(Inverse, UndoesPublishedMixersInBulk) {
  Random random(4);
  for (const NamedMixer& mixer : published_mixers()) {
    const Function f =
        with_random_keys(Function::parse(mixer.text, {.width = mixer.width}), random);
    std::vector<std::uint64_t> inputs(100);
    for (std::uint64_t& x : inputs) x = low64(random_word(random, mixer.width));
    std::vector<std::uint64_t> words = inputs;
    f.evaluate(words, words);
    EXPECT_EQ(invert(f, words.front()).values, std::vector<Integer>{inputs.front()}) << mixer.name;
    Inverse(f).evaluate(words, words);
    EXPECT_EQ(words, inputs) << mixer.name;
  }
}

TEST(Inverse, ReachesWideWords) {
  Random random(5);
  for (const auto& [text, width] : {std::pair{"x + (x*x | 5)", 65536},
                                    {"x ^ (2*x*x | 1)", 4096},
                                    {"x ^= x >> 1; x *= 0x9e3779b9; x ^= x >> 40000", 65536},
                                    {"x ^= (x >> 3) & (x >> 5); x = rotl(x * 3, 7)", 4096},
                                    {"x ^ rotl(x, 1) ^ rotl(x, 3)", 500}}) {
    const Function f = Function::parse(text, {.width = width});
    const Integer x = random_word(random, width) ^ mask(width) / 3;
    EXPECT_EQ(Inverse(f)(f(x)), x) << text;
  }
}

TEST(Inverse, SearchesWhereItHasNoFormula) {
  const Function chi = Function::parse("x *= 5; x ^= ~rotl(x, 1) & rotl(x, 2)", {.width = 21});
  const Inverse inverse(chi);
  EXPECT_EQ(inverse(chi(12345)), 12345);
  std::vector<std::uint32_t> words{static_cast<std::uint32_t>(low64(chi(77)))};
  inverse.evaluate(words, words);
  EXPECT_EQ(words.front(), 77U);
  EXPECT_THROW(static_cast<void>(inverse.function()), OutOfBudget);
}

TEST(Inverse, UndoesSeveralWords) {
  for (const char* text : {"(x, y) -> (x + 2*x*y, y ^ x*x)", "(x, y) -> (y, x + (y*y >> 7))",
                           "(x, y) -> (x + y, rotl(y, 13) ^ (x + y))"}) {
    const Function f = Function::parse(text, {.width = 64});
    const std::vector<Integer> x{0x123456789abcdef, 0xfedcba987654321};
    EXPECT_EQ(Inverse(f)(f(x)), x) << text;
    EXPECT_EQ(Inverse(f).function()(f(x)), x) << text;
    EXPECT_EQ(invert_each(f, f(x)).front().values, x) << text;
  }
}

TEST(Invert, ListsThePreimagesOfWideLossyFunctions) {
  const auto count = [](const char* text, const Integer& x) {
    const Function f = Function::parse(text, {.width = 64});
    const Preimages found = invert(f, f(x));
    EXPECT_EQ(found.complete, std::count(found.values.begin(), found.values.end(), x) == 1) << text;
    return found.values.size();
  };
  EXPECT_EQ(count("x ^= x >> 33; x *= 0xff51afd7ed558ccc; x ^= x >> 33", 99), 4U);
  EXPECT_EQ(count("x * x", 0x1234567), 4U);
  EXPECT_EQ(count("x ^ rotl(x, 6)", 99), 4U);
  EXPECT_EQ(count("x >> 40", 1 << 30), 16U);
  EXPECT_THROW(invert(Function::parse("x * x"), 3), NoAnswer);
}

TEST(Invert, FindsThePreimagesModuloANumber) {
  for (const char* text :
       {"x*x*x + 2*x", "x*x", "6*x + 5", "3*x**5 + 1", "x + 15*x*x", "x*(x-1)/2"}) {
    for (const int modulus : {7, 81, 360, 1001}) {
      const Function f = Function::parse(text, {.modulus = modulus});
      for (const Integer& y : {f(0), f(4), Integer(2)}) {
        std::vector<Integer> wanted;
        for (int x = 0; x < modulus; ++x) {
          if (f(x) == y) wanted.emplace_back(x);
        }
        EXPECT_EQ(invert_each(f, {&y, 1}, {.limit = 1001}).front().values, wanted)
            << text << " mod " << modulus;
      }
    }
  }
}

TEST(Invert, LiftsRootsModuloLargeNumbers) {
  const Integer prime = mask(61);
  for (const Function& f : {Function::parse("48271 * x + 1", {.modulus = prime * 1000}),
                            Function::parse("x**17", {.modulus = prime}),
                            Function::parse("x + 3*x*x + 1", {.width = 500, .prime = 3})}) {
    EXPECT_EQ(invert(f, f(123456789)).values, std::vector<Integer>{123456789}) << f.read_as();
  }
}

TEST(Invert, RefusesWhatItCannotUse) {
  const Function keyed = Function::parse("x + k");
  EXPECT_THROW(invert(keyed, 1), InputError);
  EXPECT_THROW(Inverse{keyed}(1), InputError);
  EXPECT_THROW(invert(Function::parse("x + 1"), 1, {.limit = 0}), InputError);
  EXPECT_THROW(Inverse(Function::parse("(x, y) -> x + y")), InputError);
  std::vector<std::uint32_t> narrow(1);
  EXPECT_THROW(Inverse(Function::parse("x + 1", {.width = 64})).evaluate(narrow, narrow),
               InputError);
}

}  // namespace
}  // namespace tfun::test
