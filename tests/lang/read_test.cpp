#include "lang/read.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/builder.h"
#include "lang/print.h"
#include "same_function.h"

namespace tfun::test {
namespace {

std::string read_as(std::string_view text, const ReadOptions& options = {}) {
  return lang::read(text, options).read_as;
}

/// A text of bare operators, and its value by the rule that each value is a word.
struct WordExpression {
  std::string text;
  std::function<std::uint64_t(std::uint64_t, std::uint64_t)> value;
};

WordExpression random_word_expression(Random& random, Width width, int depth) {
  const std::uint64_t ones = mask64(width);
  if (depth == 0 || random() % 5 == 0) {
    const std::uint64_t constant = random() >> (random() % 64);
    if (random() % 3 == 0)
      return {std::to_string(constant), [=](auto, auto) { return constant & ones; }};
    if (random() % 3 == 0) return {"k", [](auto, auto k) { return k; }};
    return {"x", [](auto x, auto) { return x; }};
  }
  const WordExpression a = random_word_expression(random, width, depth - 1);
  const WordExpression b = random_word_expression(random, width, depth - 1);
  const std::uint64_t count = random() % (width + 3);
  using Word = std::uint64_t;
  const auto combine = [&](std::string_view format,
                           const std::function<Word(Word, Word, Word)>& op) {
    return WordExpression{
        fmt::format(fmt::runtime(format), a.text, b.text, count),
        [=](Word x, Word k) { return op(a.value(x, k), b.value(x, k), k) & ones; }};
  };
  switch (random() % 12) {
    case 0: return combine("({0} + {1})", [](Word p, Word q, Word) { return p + q; });
    case 1: return combine("({0} - {1})", [](Word p, Word q, Word) { return p - q; });
    case 2: return combine("({0} * {1})", [](Word p, Word q, Word) { return p * q; });
    case 3: return combine("({0} & ~{1})", [](Word p, Word q, Word) { return p & ~q; });
    case 4: return combine("({0} ^ {1})", [](Word p, Word q, Word) { return p ^ q; });
    case 5:
      return combine("({0} << {2})",
                     [=](Word p, Word, Word) { return count < width ? p << count : 0; });
    case 6:
      return combine("({0} >> {2})",
                     [=](Word p, Word, Word) { return count < width ? p >> count : 0; });
    case 7: return combine("({0} / ({1} | 1))", [](Word p, Word q, Word) { return p / (q | 1); });
    case 8: return combine("({0} % ({1} | 1))", [](Word p, Word q, Word) { return p % (q | 1); });
    case 9: return combine("({0} <= {1})", [](Word p, Word q, Word) { return Word{p <= q}; });
    case 10: return combine("({0} ? {1} : 1)", [](Word p, Word q, Word) { return p != 0 ? q : 1; });
    default:
      return combine("({0} << k + 1)", [=](Word p, Word, Word k) {
        return ((k + 1) & ones) < width ? p << ((k + 1) & ones) : 0;
      });
  }
}

TEST(BareText, EachValueIsAWordAndLetIsAsTheFreeParameter) {
  Random random(7);
  for (int i = 0; i < effort(1500); ++i) {
    const Width width = std::array<Width, 6>{1, 3, 8, 13, 32, 64}[random() % 6];
    const WordExpression f = random_word_expression(random, width, 3);
    const std::string text = "0 * k + 0 * x + " + f.text;
    const Integer k = random_word(random, width);
    const Integer written = random() % 2 == 0 ? k : Integer(k - power_of_two(width));
    Evaluator free(lang::read(text, {.width = width}).program, {{"k", k}});
    Evaluator fixed(lang::read(text, {.width = width, .let = {{"k", to_hex(written)}}}).program);
    for (int sample = 0; sample < 4; ++sample) {
      const std::uint64_t x = low64(random_word(random, width));
      ASSERT_EQ(free.word(x), f.value(x, low64(k)))
          << text << " at " << width << ", x = " << x << ", k = " << k;
      ASSERT_EQ(fixed.word(x), free.word(x))
          << text << " at " << width << ", x = " << x << ", k = " << k;
    }
  }
}

TEST(BareText, AllWidthsMeansEachWidth) {
  Random random(8);
  int count = 0;
  for (int i = 0; i < effort(1500); ++i) {
    const std::string text = "x + 4 * " + random_word_expression(random, 2, 3).text;
    const Program program = lang::read(text, {}).program;
    if (program.width != all_widths) continue;
    ++count;
    for (const Width width : {1, 2, 3, 9}) {
      ASSERT_TRUE(same_function(program.at(width), lang::read(text, {.width = width}).program, 4))
          << text;
    }
  }
  EXPECT_GT(count, 300);
}

TEST(Print, ReadsBackAsTheSameFunction) {
  Random random(9);
  for (int i = 0; i < effort(1500); ++i) {
    const Width width = std::array<Width, 7>{1, 2, 7, 8, 32, 64, 70}[random() % 7];
    const int words = random() % 4 == 0 ? 2 : 1;
    const Program program =
        random_program(random, {.width = width,
                                .operators = random() % 3 == 0 ? Operators::mixer : Operators::all,
                                .inputs = words,
                                .outputs = words,
                                .parameters = static_cast<int>(random() % 2)});
    const std::string text = lang::print(program);
    SCOPED_TRACE(text);
    ASSERT_TRUE(same_function(program, lang::read(text, {.width = width}).program, 8))
        << dump(program);
  }
}

TEST(Print, BracketsAndSteps) {
  EXPECT_EQ(read_as("x + (x*x | 1)"), "x + ((x * x) | 1)");
  EXPECT_EQ(read_as("x = (x ^ x >> 16) * 0x45d9f3b; x ^ x >> 16"),
            "x ^= x >> 16; x *= 0x45d9f3b; x ^= x >> 16");
  EXPECT_EQ(read_as("s = a*s + 1"), "s -> (a * s) + 1");
  EXPECT_EQ(read_as("(x, y) -> (x + 2*x*y, y ^ x*x)"), "(x, y) -> (x + (2 * x * y), y ^ (x * x))");
}

TEST(Print, StaysLinearOnSharedValues) {
  EXPECT_LT(read_as("y = x; for i in 0..1000 { y = y * y + x }; y").size(), 30'000U);
}

TEST(Print, OneStepOfAChain) {
  Builder builder(32);
  const NodeId first = builder.mul(builder.input("h"), builder.number(5));
  const NodeId second = builder.bit_xor(first, builder.shr(first, 3, 32));
  builder.add(second, builder.number(1));
  EXPECT_EQ(lang::print_between(builder.program(), first, second), "h ^ (h >> 3)");
  EXPECT_EQ(lang::print_node(builder.program(), first), "h * 5");
}

TEST(Read, ANarrowResultHasItsSize) {
  EXPECT_EQ(lang::read("uint32_t f(uint64_t x) { return x >> 20; }", {}).program.result_bits, 32U);
  EXPECT_EQ(lang::read("uint64_t f(uint64_t x) { return x >> 20; }", {}).program.result_bits, 0U);
}

TEST(Read, AFinalRemainderGivesAModulus) {
  for (const std::string_view text :
       {"(48271 * x + 3) % 1000003", "def f(x): return (48271 * x % 1000003 + 3) % 1000003",
        "uint32_t f(uint32_t x) { return (48271 * (uint64_t)x + 3) % 1000003; }",
        "x => (48271 * x + 3) % 1000003"}) {
    const lang::Reading reading = lang::read(text, {});
    EXPECT_EQ(reading.program.modulus, 1000003) << text;
    EXPECT_EQ(reading.program.width, all_widths);
    EXPECT_EQ(reading.read_as, "((48271 * x) + 3) % 1000003");
  }
  for (const std::string_view text : {"(x ^ 3) % 1000", "x / 3 % 1000",
                                      "uint32_t f(uint32_t x) { return 48271 * x % 1000003; }"}) {
    EXPECT_EQ(lang::read(text, {}).program.modulus, 0) << text;
  }
  EXPECT_EQ(lang::read("x % 1000", {.width = 16}).program.modulus, 0);
}

TEST(Read, OverAPrimeOrAModulus) {
  const ReadOptions fifths{.notation = Notation::math, .prime = 5};
  EXPECT_EQ(read_as("x/2 + binomial(x, 2) + 1/2", fifths), "(x / 2) + ((x * (x - 1)) / 2) + (1/2)");
  EXPECT_EQ(lang::read("x + 1 mod 5^3", fifths).program.width, 3U);
  EXPECT_EQ(lang::read("x ^ 1", {.prime = 2}).program.prime, 0);
  EXPECT_EQ(lang::read("x ^ 1", {.modulus = 256}).program.width, 8U);
}

TEST(Read, FixingAParameterKeepsTheRest) {
  const Function words = Function::parse("(x + a, x ^ b)").with({{"a", 1}});
  EXPECT_THAT(words.inputs(), testing::ElementsAre("x"));
  EXPECT_EQ(Function::parse("(a * x + 1) % 1000").with({{"a", 21}}).modulus(), 1000);
}

TEST(ParseNumber, ReadsConstants) {
  EXPECT_EQ(parse_number("0x2A"), 42);
  EXPECT_EQ(parse_number(" -0b101 "), -5);
  EXPECT_EQ(parse_number("1_000"), 1000);
  EXPECT_EQ(parse_number("2**63 - 1"), mask(63));
  EXPECT_EQ(parse_number("(1 << 200) // 3"), power_of_two(200) / 3);
  for (const std::string_view bad :
       {"", "x", "0x", "1.5", "1e6", "2^32", "1,000", "1 2", "1/0", "2**2**99"}) {
    EXPECT_THROW(parse_number(bad), InputError) << bad;
  }
}

TEST(ParseLanguage, KnowsShortForms) {
  EXPECT_EQ(parse_language("C++"), Language::cpp);
  EXPECT_EQ(parse_language("js"), Language::javascript);
  EXPECT_THROW(parse_language("cobol"), InputError);
}

}  // namespace
}  // namespace tfun::test
