#include "kernel/kernel.h"

#include <gtest/gtest.h>

#include <numeric>

#include "core/evaluator.h"
#include "kernel/loop.h"
#include "kernel/lower.h"
#include "kernel/target.h"
#include "support/random_program.h"

namespace tfun::kernel {
namespace {

using Words = std::vector<std::uint64_t>;
using Halves = std::vector<std::uint32_t>;

/// More than one pass of every loop, and a tail.
constexpr std::size_t sample_size = max_lanes + 37;

Words sample_words(test::Random& random, Width width) {
  Words words(sample_size);
  // One in four has bits past the width, which a kernel must ignore.
  for (auto& word : words) word = low64(test::random_word(random, random() % 4 == 0 ? 64 : width));
  return words;
}

Words widened(const Halves& halves) { return {halves.begin(), halves.end()}; }

/// Every form of call, on every target, against the plain evaluator.
void expect_agreement(const Program& program, test::Random& random) {
  Evaluator f(program);
  const Words in = sample_words(random, program.width);
  const std::uint64_t first = in.front() - 100;
  Words mapped;
  Words ranged;
  Words twice;
  Words orbit;
  for (std::size_t i = 0; i < sample_size; ++i) {
    mapped.push_back(f.word(in[i]));
    ranged.push_back(f.word(first + i));
    twice.push_back(f.word(mapped.back()));
    if (i < 8) orbit.push_back(f.word(i == 0 ? in.front() : orbit.back()));
  }
  for (const Target target : supported_targets()) {
    const ScopedTarget scope(target);
    const auto context = [&] { return name(target) + "\n" + test::dump(program); };
    const Kernel kernel(program);
    Words out = in;
    kernel.map(out, out);
    ASSERT_EQ(out, mapped) << context();
    kernel.range(first, out);
    ASSERT_EQ(out, ranged) << context();
    kernel.advance(out = in, 2);
    ASSERT_EQ(out, twice) << context();
    out.resize(orbit.size());
    kernel.orbit(in.front(), out);
    ASSERT_EQ(out, orbit) << context();
    ASSERT_EQ(kernel.iterate(in.front(), orbit.size()), orbit.back()) << context();
    if (program.width > 32) continue;
    Halves halves(in.begin(), in.end());
    kernel.map(halves, halves);
    ASSERT_EQ(widened(halves), mapped) << context();
    kernel.range(first, halves);
    ASSERT_EQ(widened(halves), ranged) << context();
    kernel.advance(halves = Halves(in.begin(), in.end()), 2);
    ASSERT_EQ(widened(halves), twice) << context();
  }
}

class KernelAtWidth : public testing::TestWithParam<Width> {};

TEST_P(KernelAtWidth, EveryTargetAgreesWithThePlainEvaluator) {
  test::Random random(GetParam());
  for (int round = 0; round < test::effort(12) && !HasFailure(); ++round) {
    const auto operators = round % 4 == 0 ? test::Operators::mixer : test::Operators::all;
    expect_agreement(test::random_program(random, {GetParam(), operators, 12}), random);
  }
}

/// Random programs bury most operators under others; here each one's whole result is the output.
TEST_P(KernelAtWidth, EachOperatorAgreesOnVariablesAndConstants) {
  const Width width = GetParam();
  test::Random random(width);
  for (auto code = static_cast<int>(Op::add); code < static_cast<int>(Op::lookup); ++code) {
    for (int round = 0; round < test::effort(2) && !HasFailure(); ++round) {
      Builder b(width);
      const NodeId x = b.input("x");
      const NodeId other = b.bit_xor(b.rotl(x, width / 2, width), b.number(5));
      const NodeId fixed = b.constant(test::random_word(random, width));
      Node node{.op = static_cast<Op>(code), .a = x};
      if (node.op == Op::byte_swap && width % 8 != 0) break;
      if (info(node.op).arity > 1) node.b = round % 2 == 0 ? other : fixed;
      if (info(node.op).arity > 2) node.c = fixed;
      if (info(node.op).is_sized) node.bits = width;
      if (node.op == Op::shl || (node.op >= Op::shr && node.op <= Op::rotl)) {
        node.index = random() % width;
      }
      expect_agreement(b.finish(b.add_node(node)), random);
    }
  }
}

TEST_P(KernelAtWidth, SeveralWordsAgreeWithThePlainEvaluator) {
  test::Random random(GetParam());
  for (int round = 0; round < test::effort(4); ++round) {
    const Program program =
        test::random_program(random, {.width = GetParam(), .size = 8, .inputs = 3, .outputs = 3});
    std::array<Words, 3> in;
    for (Words& words : in) words = sample_words(random, GetParam());
    std::array<Words, 3> once = in;
    std::array<Words, 3> twice = in;
    Evaluator f(program);
    for (std::size_t i = 0; i < sample_size; ++i) {
      const auto first = f.words(std::vector<Integer>{in[0][i], in[1][i], in[2][i]});
      const auto second = f.words(first);
      for (std::size_t k = 0; k < 3; ++k) {
        once.at(k)[i] = low64(first[k]);
        twice.at(k)[i] = low64(second[k]);
      }
    }
    for (const Target target : supported_targets()) {
      const ScopedTarget scope(target);
      const Kernel kernel(program);
      std::array<Words, 3> out = in;
      const std::array rows{out[0].data(), out[1].data(), out[2].data()};
      kernel.map(rows, rows, sample_size);
      ASSERT_EQ(out, once) << name(target) << test::dump(program);
      for (std::size_t k = 0; k < 3; ++k) std::copy(in.at(k).begin(), in.at(k).end(), rows.at(k));
      kernel.advance(rows, sample_size, 2);
      ASSERT_EQ(out, twice) << name(target) << test::dump(program);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Widths, KernelAtWidth, testing::Values(1, 7, 8, 16, 31, 32, 33, 63, 64));

TEST(Kernel, SpillsWhenMoreValuesAreAliveThanThereAreRegisters) {
  test::Random random(1);
  for (const Width width : {32, 64}) {
    Builder b(width);
    std::vector<NodeId> alive{b.input("x")};
    for (Width i = 1; i < 90; ++i) {
      const NodeId mixed = b.mul(b.rotl(alive.back(), i, width), b.number(2 * i + 11));
      alive.push_back(b.add(mixed, b.binary(Op::less, mixed, alive.front(), width)));
    }
    NodeId sum = alive.back();
    for (const NodeId value : alive) sum = b.add(b.bit_xor(b.shr(sum, 3, width), value), sum);
    expect_agreement(b.finish(sum), random);
  }
}

TEST(Kernel, ReadsTablesOfEverySize) {
  test::Random random(2);
  for (const Width width : {20, 64}) {
    for (const Width index_bits : {1, 8, 17}) {
      Words entries(std::size_t{1} << index_bits);
      for (auto& entry : entries) entry = random();
      const auto table = std::make_shared<const ArrayLookup>(entries, 64);
      Builder b(width);
      const NodeId x = b.input("x");
      expect_agreement(b.finish(b.add(b.lookup(table, b.lookup(table, x)), x)), random);
    }
  }
}

TEST(Kernel, FoldsProductsWiderThanAWord) {
  test::Random random(3);
  for (const Width carrier : {96, 128, 200}) {
    Builder b(64);
    const NodeId x = b.input("x");
    const NodeId product = b.mul(x, b.bit_xor(x, b.constant(Integer(0xe7037ed1a0b428dbUL))));
    const Program program = b.finish(b.bit_xor(product, b.shr(product, 64, carrier)));
    EXPECT_EQ(lane_bits_for(program).has_value(), carrier <= 128);
    expect_agreement(program, random);
  }
}

TEST(Kernel, GivesTheSameValuesBeforeAndAfterItGeneratesCode) {
  Builder b(32);
  const NodeId x = b.input("x");
  const Kernel kernel(b.finish(b.add(x, b.bit_or(b.mul(x, x), b.number(5)))));
  Halves out(100'003);
  for (std::uint32_t first = 0; first < 1'000'000; first += out.size()) {
    kernel.range(first, out);
    for (std::uint32_t i = 0, at = first; i < out.size(); i += 101, at += 101) {
      ASSERT_EQ(out[i], at + (at * at | 5));
    }
  }
}

/// A generator that always declined would pass every other test.
TEST(Kernel, CodeIsGeneratedWhereTheProcessorAllows) {
  const Simd simd = supported_targets().back().simd;
  if (simd == Simd::portable) GTEST_SKIP() << "no code is generated for this processor";
  TapeBuilder builder(32, Machine::avx2);
  const Ref next = builder.add(builder.state(0, 32), builder.word(3));
  const Tape tape = std::move(builder).finish({}, {next});
  EXPECT_NE(vector_loop(tape, simd), nullptr);
  EXPECT_NE(scalar_loop(tape), nullptr);
}

}  // namespace
}  // namespace tfun::kernel
