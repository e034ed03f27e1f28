#include <gmock/gmock.h>

#include <string>

#include "common.h"
#include "core/evaluator.h"
#include "kernel/target.h"
#include "tfun/random.h"

namespace tfun::test {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

std::string from_hex(std::string_view hex) {
  std::string bytes;
  for (std::size_t i = 0; i < hex.size(); i += 2) {
    bytes += static_cast<char>(std::stoi(std::string(hex.substr(i, 2)), nullptr, 16));
  }
  return bytes;
}

void expect_refusal(const std::string& bytes, std::string_view cause) {
  EXPECT_THAT([&] { Function::parse(bytes); }, ThrowsMessage<InputError>(HasSubstr(cause)));
}

TEST(Table, HoldsTheValuesOfAnyProgram) {
  Random random(21);
  for (int round = 0; round < effort(120); ++round) {
    const Operators operators = round % 5 < 2 ? Operators::all : Operators::t_function;
    const Program program = random_program(random, {Width(1 + round % 12), operators});
    const Values values = values_of(program);
    const Table table = Table::from_bytes(Table::from_function({program, "f"}).to_bytes());
    ASSERT_EQ(table.kind(), is_t_function(values) ? Table::Kind::dense : Table::Kind::plain);
    ASSERT_EQ(widened(table_values(table)), values) << dump(program);
    ASSERT_EQ(values_of(table.function().program()), values);
  }
}

TEST(Table, KnapsackMatchesTheFormulaOnEveryTarget) {
  Random random(22);
  for (const Width width : {15, 17, 18, 21, 24}) {
    const Function f =
        Function::parse("(x*x*x ^ (x*0x9e3779b9 & x*x)) + 0xabcdef", {.width = width});
    const Table table = Table::from_function(f);
    Evaluator plain(f.program());
    Words inputs(2500 + width);
    Words expected;
    for (std::uint32_t& x : inputs) expected.push_back(plain.word(x = random()));
    for (const kernel::Target target : kernel::supported_targets()) {
      const kernel::ScopedTarget scope(target);
      Words narrow(inputs.size());
      Values wide = widened(inputs);
      table.evaluate(inputs, narrow);
      table.evaluate(wide, wide);
      ASSERT_EQ(narrow, expected) << width << " bits, " << name(target);
      ASSERT_EQ(wide, widened(expected));
    }
  }
}

TEST(Table, IsSmallAndIsJudgedAsItLies) {
  const Table table = random_table({.width = 24});
  EXPECT_LE(table.memory(), 4.5 * (1 << 20));
  const Report report = check(table.function(), {.limits = {.memory = 1}});
  EXPECT_TRUE(report.single_cycle.proved());
  EXPECT_EQ(report.single_cycle.method, "vdp");
  Words values = table_values(table);
  EXPECT_TRUE(to_coefficients(values, {.basis = Basis::anf}).single_cycle.proved());
}

TEST(Table, IsReadAtASmallerWidthOnly) {
  const Table table = Table::from_function(Function::parse("x + (x*x | 1)"), {.width = 10});
  EXPECT_TRUE(check(Function::parse(table.to_bytes(), {.width = 2})).single_cycle.proved());
  EXPECT_TRUE(check(Function::parse(table.to_bytes(), {.width = 3})).single_cycle.refuted());
  EXPECT_THROW(Function::parse(table.to_bytes(), {.width = 11}), InputError);
}

TEST(Table, ASparseOneFailsAtAHighLevel) {
  Terms terms = random_sparse_table(50, {.width = 200}).terms();
  terms[power_of_two(150) + 12345] = 3 * power_of_two(150);
  const Report split = check(Table::from_terms(terms, {.width = 200}).function());
  EXPECT_TRUE(split.permutation.proved());
  EXPECT_EQ(split.single_cycle.holds_up_to, 151U);

  terms[power_of_two(170) + 1] = 0;
  const Table table = Table::from_bytes(Table::from_terms(terms, {.width = 200}).to_bytes());
  const Finding stuck = check(table.function()).permutation;
  EXPECT_EQ(stuck.holds_up_to, 170U);
  EXPECT_EQ(table(stuck.witness.value().x[0]), table(stuck.witness.value().y[0]));
}

TEST(Table, RefusesWhatDoesNotFit) {
  const Function f = Function::parse("x + 1");
  EXPECT_THAT([&] { Table::from_function(f, {.width = 32, .limits = {.memory = 1 << 20}}); },
              ThrowsMessage<InputError>(HasSubstr("--memory")));
  EXPECT_THROW(Table::from_function(f, {.width = 64}), InputError);
  EXPECT_THROW(Table::from_function(f), InputError);
  EXPECT_THROW(Table::from_values(Words{0, 1, 2}), InputError);
  EXPECT_THROW(Table::from_values(Words{0, 1, 2, 4}), InputError);
  EXPECT_THROW(Table::from_terms({{256, 1}}, {.width = 8}), InputError);
}

TEST(TableFile, EveryCutAndEveryChangedByteIsRefused) {
  for (const Table& table : {random_table({.width = 5}), random_sparse_table(3, {.width = 70}),
                             Table::from_values(Words{0, 2, 1, 3})}) {
    const std::string bytes = table.to_bytes();
    for (std::size_t i = 0; i < bytes.size(); ++i) {
      if (i > 0) expect_refusal(bytes.substr(0, i), "truncated");
      std::string changed = bytes;
      changed[i] = static_cast<char>(changed[i] ^ (1 << (i % 8)));
      expect_refusal(changed, "altered");
    }
    expect_refusal(bytes + "\n", "altered");
  }
}

/// Files that were written once must open in every later release. Never change these bytes.
TEST(TableFile, Version1StillOpens) {
  const Table dense =
      Table::from_bytes(from_hex("895446554e0d0a1a01000000060000001300000000000000f631ec438c357b99"
                                 "0500000041289554fddff6ff9f6dd5fffeffff"));
  const Table sparse =
      Table::from_bytes(from_hex("895446554e0d0a1a01000100400000003200000000000000e95e8a53759cb3ed"
                                 "00010000000000000000010000000000000001000000000000000600000000000"
                                 "00005000000000000000c00000000000000"));
  const Table plain =
      Table::from_bytes(from_hex("895446554e0d0a1a01000200020000000400000000000000896bd2a2c4c4a1f4"
                                 "00020103"));
  EXPECT_EQ(widened(table_values(dense)),
            values_of(Function::parse("x + (x*x | 5)", {.width = 6}).program()));
  EXPECT_EQ(sparse.width(), 64U);
  EXPECT_EQ(sparse.terms(), (Terms{{0, 1}, {1, 6}, {5, 12}}));
  EXPECT_EQ(sparse(0x105), 0x112);
  EXPECT_EQ(table_values(plain), (Words{0, 2, 1, 3}));
}

TEST(TableFile, ANewerVersionAndAMalformedFileAreToldFromDamage) {
  expect_refusal(from_hex("895446554e0d0a1a02000200020000000400000000000000896bd2a20e89085b"
                          "00020103"),
                 "version 2");
  expect_refusal(from_hex("895446554e0d0a1a010000001e00000004000000000000001cdf44214dfa13ab"
                          "00000000"),
                 "malformed");
}

}  // namespace
}  // namespace tfun::test
