#include "core/evaluate.h"

#include <gtest/gtest.h>

#include <bit>

#include "core/domains.h"
#include "core/evaluator.h"
#include "support/random_program.h"

namespace tfun::test {
namespace {

/// Each operator once more, from its description in the operator table, on small numbers.
long described(const Node& node, long a, long b, Width width) {
  const int n = static_cast<int>(node.bits);
  const long size = 1L << n;
  const long ua = a & (size - 1);
  const long ub = b & (size - 1);
  const long sa = 2 * ua >= size ? ua - size : ua;
  const long sb = 2 * ub >= size ? ub - size : ub;
  const auto rotated = [&](long k) { return (ua << k | ua >> (n - k)) & (size - 1); };
  long result = node.op == Op::power ? 1 : 0;
  switch (node.op) {
    case Op::ratio:
      while (((result * (b | 1) - a) & mask64(width)) != 0) ++result;
      return result;
    case Op::power:
      for (long i = 0; i < b; ++i) result = result * (a | 1) % 256;
      return result;
    case Op::sign_extend: return sa;
    case Op::shr: return ua >> node.index;
    case Op::sar: return sa >> node.index;
    case Op::rotl: return rotated(node.index);
    case Op::shl_by: return ub < n ? (ua << ub) & (size - 1) : 0;
    case Op::shr_by: return ub < n ? ua >> ub : 0;
    case Op::sar_by: return sa >> std::min<long>(ub, n);
    case Op::rotl_by: return rotated(ub % n);
    case Op::div: return ub != 0 ? ua / ub : size - 1;
    case Op::rem: return ub != 0 ? ua % ub : ua;
    case Op::div_signed: {
      const long quotient = (sb != 0 ? sa / sb : sa < 0 ? 1 : -1) & (size - 1);
      return 2 * quotient >= size ? quotient - size : quotient;
    }
    case Op::rem_signed: return sb != 0 ? sa % sb : sa;
    case Op::equal: return ua == ub ? 1 : 0;
    case Op::less: return ua < ub ? 1 : 0;
    case Op::less_signed: return sa < sb ? 1 : 0;
    case Op::bit_reverse:
      for (int i = 0; i < n; ++i) result |= (ua >> i & 1) << (n - 1 - i);
      return result;
    case Op::popcount: return std::popcount(static_cast<unsigned long>(ua));
    case Op::leading_zeros: return n - std::bit_width(static_cast<unsigned long>(ua));
    case Op::trailing_zeros: return std::countr_zero(static_cast<unsigned long>(ua | size));
    default: throw std::logic_error("not described");
  }
}

/// The primitives alone, so that every other operator takes its derived form.
struct PrimitivesOnly : IntegerDomain {
  using IntegerDomain::IntegerDomain;
  void native() = delete;
};

template <class Domain>
void expect_described(const Node& node, Width width) {
  Domain domain(width);
  for (long a = 0; a < 1L << width; ++a) {
    for (long b = 0; b < 1L << width; ++b) {
      ASSERT_EQ(Integer(Semantics(domain).apply({}, node, a, b, 0)),
                low_bits(described(node, a, b, width), width))
          << info(node.op).name << " of " << a << ", " << b << " in " << node.bits << " of "
          << width;
    }
  }
}

TEST(Operators, MeanWhatTheTableSaysOnAllSmallValues) {
  for (auto code = static_cast<int>(Op::ratio); code < static_cast<int>(Op::lookup); ++code) {
    const auto op = static_cast<Op>(code);
    if (op == Op::shl || op == Op::select || op == Op::byte_swap) continue;
    for (Width width = 1; width <= 5; ++width) {
      for (Width bits = 1; bits <= width; ++bits) {
        const Node node{.op = op, .index = bits / 2, .bits = bits};
        expect_described<WordDomain>(node, width);
        expect_described<IntegerDomain>(node, width);
        expect_described<PrimitivesOnly>(node, width);
      }
    }
  }
}

TEST(Operators, SwapBytes) {
  WordDomain domain(64);
  const auto swapped = [&](Width bits) {
    return Semantics(domain).apply({}, {.op = Op::byte_swap, .bits = bits}, 0x0102030405060708, 0,
                                   0);
  };
  EXPECT_EQ(swapped(64), 0x0807060504030201U);
  EXPECT_EQ(swapped(24), 0x080706U);
}

TEST(Operators, AgreeAcrossDomainsWhereWordsEnd) {
  Random random(1);
  for (const Width width : {1, 7, 8, 16, 31, 32, 33, 63, 64, 65, 128}) {
    for (int round = 0; round < effort(100); ++round) {
      const Program program = random_program(random, {.width = width});
      const Integer x = random_word(random, width);
      // A wider carrier must change nothing.
      PrimitivesOnly derived(program.carrier() + round % 3);
      ASSERT_EQ(Evaluator(program)(x), evaluate(program, derived, {&x, 1})[0])
          << dump(program) << x;
    }
  }
}

TEST(Operators, RaiseToWidePowersAsGmpDoes) {
  Random random(2);
  for (const Width width : {65, 100, 1000, 4096}) {
    IntegerDomain domain(width);
    for (int round = 0; round < 8; ++round) {
      const Integer base = random_word(random, width) | 1;
      const Integer exponent = random_word(random, width);
      Integer expected;
      mpz_powm(expected.get_mpz_t(), base.get_mpz_t(), exponent.get_mpz_t(),
               power_of_two(width).get_mpz_t());
      EXPECT_EQ(Semantics(domain).apply({}, {.op = Op::power}, base, exponent, 0), expected);
    }
  }
}

TEST(Constants, AreFoldedAsTwoAdicRationals) {
  Builder b(all_widths);
  const NodeId third = b.constant(Rational(1, 3));
  EXPECT_EQ(residue(Rational(1, 3), 8), 0b10101011);
  const NodeId folded = b.bit_xor(third, b.constant(Rational(-7, 5)));
  ASSERT_NE(b.program().constant(folded), nullptr);
  EXPECT_EQ(residue(*b.program().constant(folded), 200),
            residue(Rational(1, 3), 200) ^ residue(Rational(-7, 5), 200));
  const NodeId irrational = b.binary(Op::power, b.number(3), third);
  EXPECT_EQ(b.program().constant(irrational), nullptr);
}

}  // namespace
}  // namespace tfun::test
