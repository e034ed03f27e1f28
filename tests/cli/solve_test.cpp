#include "tfun/solve.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "support/process.h"
#include "support/random_program.h"

namespace tfun::test {
namespace {

nlohmann::json solve_answer(const std::string& text, const std::string& property,
                            const std::string& width) {
  return nlohmann::json::parse(
      run_tfun({"solve", "--json", text, "--for", property, "-w", width}).out);
}

TEST(SolveCommand, DerivesThePublishedTheorems) {
  struct Family {
    std::string text, property, width, count, condition;
  };
  for (const Family& family : std::vector<Family>{
           // Hull and Dobell; Klimov and Shamir; Coveyou and Knuth; Rivest; Laine and Karras.
           {"a*x + c", "single-cycle", "8", "0x2000", "a % 4 == 1 and c % 2 == 1"},
           {"x + (x*x | C)", "single-cycle", "8", "0x40", "C % 8 in {5, 7}"},
           {"x + (x*x | C)", "permutation", "8", "0x80", "C % 2 == 1"},
           {"a*x*x + b*x + c", "single-cycle", "5", "0x800",
            "a % 2 == 0 and c % 2 == 1 and (b - a) % 4 == 1"},
           {"a*x + b*x*x + c*x*x*x", "permutation", "5", "0x1000",
            "a % 2 == 1 and b % 2 == 0 and c % 2 == 0"},
           {"x ^ (x*k)", "permutation", "8", "0x80", "k % 2 == 0"},
           {"x ^ k", "single-cycle", "8", "0x0", "False"},
           {"x ^ k", "permutation", "8", "0x100", "True"},
       }) {
    EXPECT_EQ(solve_answer(family.text, family.property, family.width)["count"], family.count)
        << family.text;
    for (const std::string width : {"64", "4096", "all"}) {
      nlohmann::json answer = solve_answer(family.text, family.property, width);
      EXPECT_EQ(answer["condition"], family.condition) << family.text << " at " << width;
      EXPECT_EQ(answer["exact"], true);
    }
  }
}

TEST(SolveCommand, TakesMixersApart) {
  EXPECT_EQ(solve_answer("x ^= x >> s; x *= m; x ^= x >> 15", "permutation", "32")["condition"],
            "s != 0 and m % 2 == 1");
  EXPECT_EQ(solve_answer("x ^= x << a; x ^= x >> b", "single-cycle", "32")["condition"], "False");
}

TEST(SolveCommand, AnswersForATableWhichHasNoParameter) {
  const Scratch scratch;
  ASSERT_EQ(run_tfun({"table", "x + (x*x | 5)", "-w", "16", "-o", scratch.path("t")}).status, 0);
  EXPECT_EQ(solve_answer(scratch.path("t"), "single-cycle", "16")["condition"], "True");
}

TEST(SolveCommand, SaysWhereAConditionIsOnlyNecessary) {
  nlohmann::json answer = solve_answer("x ^ (x & C)", "permutation", "all");
  EXPECT_EQ(answer["exact"], false);
  EXPECT_EQ(answer["exact_up_to"], 64);
  EXPECT_EQ(answer["condition"], "C % 2**64 == 0");
}

/// Each solution's predicate in both languages must accept exactly its members.
TEST(SolvePredicates, RunInCAndPython) {
  constexpr Width width = 5;
  std::vector<Function> families;
  for (const char* text :
       {"a*x*x + lambda*x + 1", "((x + a) ^ b) + 2", "x ^ (x & (a*b))", "x ^ (x >> a) ^ (x >> b)",
        "x + (x*x | a + b)", "x * (((a*a*b + a) >> 4) ^ (b*b*b*a >> 3))",
        "x * ((a > 3) & (a < 27)) + b", "x * (a != b)"}) {
    families.push_back(Function::parse(text, {.language = Language::bare, .width = width}));
  }
  Random random(15);
  for (int round = 0; round < effort(60); ++round) {
    const Shape shape{.width = width,
                      .operators = round % 3 == 0 ? Operators::all : Operators::t_function,
                      .parameters = 2};
    families.emplace_back(random_program(random, shape), "random");
  }
  std::string c = "#include <stdio.h>\n";
  std::string calls;
  std::string python;
  std::string expected;
  for (std::size_t k = 0; k < 2 * families.size(); ++k) {
    const bool cycle = k % 2 != 0;
    const Solution solution = solve(
        families[k / 2], {.property = cycle ? Property::single_cycle : Property::permutation});
    ASSERT_TRUE(solution.exact);
    const std::string name = cycle ? "is_single_cycle" : "is_permutation";
    c += fmt::format("#define {0} p{1}\n{2}#undef {0}\n", name, k, solution.predicate(Language::c));
    calls += fmt::format("for (int i = 0; i < 1024; i++) putchar('0' + p{}(i / 32, i % 32));\n", k);
    python += fmt::format("{}for i in range(1024): print(int({}(i // 32, i % 32)), end='')\n",
                          solution.predicate(Language::python), name);
    for (int i = 0; i < 1024; ++i) {
      expected +=
          solution.contains({{solution.parameters[0], i / 32}, {solution.parameters[1], i % 32}})
              ? '1'
              : '0';
    }
    for (const Assignment& example : solution.examples(3)) EXPECT_TRUE(solution.contains(example));
  }
  const Scratch scratch;
  const std::string source = scratch.write("p.c", c + "int main(void) {\n" + calls + "}\n");
  const Outcome compiled =
      run({"gcc", "-Wall", "-Wextra", "-Werror", source, "-o", scratch.path("p")});
  ASSERT_EQ(compiled.status, 0) << compiled.err;
  EXPECT_TRUE(run({scratch.path("p")}).out == expected);
  if (!is_installed("python3")) GTEST_SKIP() << "python3 is not installed";
  EXPECT_TRUE(run({"python3", "-"}, python).out == expected);
}

}  // namespace
}  // namespace tfun::test
