#include "tfun/latin.h"

#include <gtest/gtest.h>

#include <set>

#include "core/evaluator.h"
#include "support/random_program.h"

namespace tfun::test::latin_squares {
namespace {

using Grid = std::vector<std::vector<std::uint64_t>>;

Grid grid_of(const Function& square) {
  Evaluator f(square.written());
  Grid grid(std::size_t{1} << square.width());
  for (std::uint64_t x = 0; x < grid.size(); ++x) {
    for (std::uint64_t y = 0; y < grid.size(); ++y) {
      grid[x].push_back(f.words(std::vector<Integer>{x, y})[0].get_ui());
    }
  }
  return grid;
}

bool is_latin(const Grid& grid) {
  for (std::size_t i = 0; i < grid.size(); ++i) {
    std::set<std::uint64_t> column;
    for (const auto& row : grid) column.insert(row[i]);
    const std::set<std::uint64_t> row(grid[i].begin(), grid[i].end());
    if (column.size() < grid.size() || row.size() < grid.size()) return false;
  }
  return true;
}

bool are_orthogonal(const Grid& a, const Grid& b) {
  std::set<std::pair<std::uint64_t, std::uint64_t>> pairs;
  for (std::size_t x = 0; x < a.size(); ++x) {
    for (std::size_t y = 0; y < a.size(); ++y) pairs.emplace(a[x][y], b[x][y]);
  }
  return pairs.size() == a.size() * a.size();
}

/// x + y, with x and y each through a random step, and perhaps a random term beside.
Function random_square(Random& random, Width width) {
  Builder b(width);
  const std::vector<NodeId> cell{b.input("x"), b.input("y")};
  const Operators steps = random() % 2 == 0 ? Operators::mixer : Operators::t_function;
  const auto step = [&](NodeId word) {
    return b.call(random_program(random, {width, steps, 2}), {&word, 1})[0];
  };
  const NodeId u = step(cell[0]);
  NodeId entry = b.binary(random() % 2 == 0 ? Op::add : Op::bit_xor, u, step(cell[1]));
  if (random() % 2 == 0) {
    const Program term = random_program(random, {width, Operators::t_function, 3, 2});
    entry = b.add(entry, b.shl(b.call(term, cell)[0], 1));
  }
  return {b.finish(entry), "a random square"};
}

TEST(Latin, ProofsAgreeWithBruteForce) {
  Random random(1);
  int latin = 0;
  int orthogonal = 0;
  for (int i = 0; i < effort(200); ++i) {
    const Function a = random_square(random, 1 + i % 4);
    const Function b = random_square(random, a.width());
    SCOPED_TRACE(dump(a.written()) + dump(b.written()));
    const Finding alone = check_latin(a);
    ASSERT_EQ(alone.verdict, is_latin(grid_of(a)) ? Verdict::yes : Verdict::no);
    if (alone.refuted()) {
      const Witness& w = alone.witness.value();
      EXPECT_NE(w.x[0] == w.y[0], w.x[1] == w.y[1]);
      EXPECT_EQ(a(w.x), a(w.y));
    }
    if (const Width holds = alone.holds_up_to.value_or(0); holds > 0) {
      EXPECT_TRUE(is_latin(grid_of(a.at(holds))));
      EXPECT_FALSE(is_latin(grid_of(a.at(holds + 1))));
    }
    const Finding together = check_orthogonal(a, b);
    ASSERT_EQ(together.verdict,
              are_orthogonal(grid_of(a), grid_of(b)) ? Verdict::yes : Verdict::no);
    latin += alone.proved() ? 1 : 0;
    orthogonal += together.proved() ? 1 : 0;
  }
  EXPECT_GT(latin, effort(200) / 10);
  EXPECT_GT(orthogonal, 0);
}

TEST(Latin, SeededSquaresAndPairsAreWhatTheyClaim) {
  for (Width width = 2; width <= 6; ++width) {
    EXPECT_TRUE(is_latin(grid_of(LatinSquare::from_seed(width, {width}).function())));
    const auto [first, second] = LatinSquare::orthogonal_pair(width, {width});
    const Grid a = grid_of(first.function());
    const Grid b = grid_of(second.function());
    EXPECT_TRUE(is_latin(a) && is_latin(b) && are_orthogonal(a, b)) << width;
  }
  EXPECT_EQ(LatinSquare::from_seed(1, {5}).csv(), LatinSquare::from_seed(1, {5}).csv());
  EXPECT_NE(LatinSquare::from_seed(1, {5}).csv(), LatinSquare::from_seed(2, {5}).csv());
  EXPECT_THROW(LatinSquare::orthogonal_pair(1, {1}), NoAnswer);
}

TEST(Latin, WidePairsAreProvedAndDivide) {
  Random random(2);
  for (const Width width : {64, 200}) {
    const auto [first, second] = LatinSquare::orthogonal_pair(7, {width});
    EXPECT_TRUE(check_orthogonal(first.function(), second.function()).proved());
    for (const LatinSquare& square : {first, second, LatinSquare::from_seed(7, {width})}) {
      EXPECT_TRUE(check_latin(square.function()).proved());
      const Integer x = random_word(random, width);
      const Integer y = random_word(random, width);
      EXPECT_EQ(square.left_divide(x, square(x, y)), y);
      EXPECT_EQ(square.right_divide(square(x, y), y), x);
      EXPECT_EQ(square.row(x, y, 1), std::vector{square(x, y)});
    }
  }
}

TEST(Latin, RowsAndCsvHoldTheEntries) {
  const auto square =
      LatinSquare::from_functions(Function::parse("x + 1"), Function::parse("3*y"), {2});
  EXPECT_EQ(square.csv(), "1,0,3,2\n2,1,0,3\n3,2,1,0\n0,3,2,1\n");
  EXPECT_EQ(square.row(1), (std::vector<Integer>{2, 1, 0, 3}));
  EXPECT_EQ(square.row(1, 2, 9), (std::vector<Integer>{0, 3}));
}

TEST(Latin, DecidesAllWidths) {
  EXPECT_TRUE(check_latin(Function::parse("x + y + 2*x*y")).proved());
  const Finding late = check_latin(Function::parse("(x, y) -> x + y + (y & 1 << 80)"));
  EXPECT_TRUE(late.refuted());
  EXPECT_EQ(late.holds_up_to, 80);
}

TEST(Latin, RefusesWhatIsNoSquareOrTooLarge) {
  EXPECT_THROW(LatinSquare::from_function(Function::parse("(x, y) -> x * y")), NoAnswer);
  EXPECT_THROW(LatinSquare::from_functions(Function::parse("x"), Function::parse("2*x")), NoAnswer);
  EXPECT_THROW(check_latin(Function::parse("x + 1")), InputError);
  const LatinSquare wide = LatinSquare::from_seed(1);
  EXPECT_THROW(static_cast<void>(wide.csv()), InputError);
  EXPECT_THROW(static_cast<void>(wide.row(0)), InputError);
}

}  // namespace
}  // namespace tfun::test::latin_squares
