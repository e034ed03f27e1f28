// Emitted code is run by each language's own toolchain, all cases in one file.
#include "tfun/emit.h"

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <bit>

#include "support/mixers.h"
#include "support/process.h"
#include "tfun/invert.h"

namespace tfun::test {
namespace {

using testing::HasSubstr;

struct EmittedCase {
  std::string name;
  std::string code;
  Width width;
  /// Arguments, and the results that they must give.
  std::vector<std::pair<std::vector<Integer>, std::vector<Integer>>> calls{};
};

EmittedCase emitted_case(const Function& f, Target target, bool inverse, std::size_t number,
                         Random& random) {
  const EmitOptions options{.to = target, .name = fmt::format("case{}x", number)};
  EmittedCase result{options.name, inverse ? Inverse(f).emit(options) : emit(f, options),
                     f.width()};
  for (int call = 0; call < 4; ++call) {
    Assignment keys;
    for (const std::string& name : f.parameters()) keys[name] = random_word(random, f.width());
    std::vector<Integer> arguments(f.inputs().size());
    for (Integer& word : arguments) word = random_word(random, f.width());
    std::vector<Integer> results = f.with(keys)(arguments);
    if (inverse) std::swap(arguments, results);
    for (const std::string& name : f.parameters()) arguments.push_back(keys[name]);
    result.calls.emplace_back(arguments, results);
  }
  return result;
}

std::vector<EmittedCase> emitted_cases(Target target) {
  Random random(static_cast<int>(target));
  std::vector<EmittedCase> cases;
  const auto add = [&](const Function& f, bool inverse) {
    cases.push_back(emitted_case(f, target, inverse, cases.size(), random));
  };
  for (const NamedMixer& mixer : published_mixers()) {
    add(Function::parse(mixer.text, {.width = mixer.width}), false);
    add(Function::parse(mixer.text, {.width = mixer.width}), true);
  }
  add(Function::parse("(x, y) -> (y, x + (y*y >> 7))", {.width = 32}), true);
  if (target != Target::smt)
    add(Function::parse("x ^ (~rotl(x, 1) & rotl(x, 2))", {.width = 17}), true);
  const bool any_width = target == Target::python || target == Target::smt;
  for (int round = 0; round < effort(150); ++round) {
    const Width width =
        std::array{1, 5, 8, 16, 31, 32, 33, 64, 100, any_width ? 130 : 128}[round % 10];
    const int words = round % 7 == 0 ? 2 : 1;
    const Shape shape{width, Operators::all, 8, words, words, round % 3 == 0 ? 1 : 0};
    add({random_program(random, shape), ""}, false);
  }
  return cases;
}

std::string with_commas(const std::vector<Integer>& words,
                        const std::function<std::string(const Integer&)>& spell,
                        std::string_view comma = ", ") {
  std::string text;
  for (const Integer& word : words)
    text += fmt::format("{}{}", text.empty() ? "" : comma, spell(word));
  return text;
}

/// `test` spells a statement that prints the case's name if the call goes wrong.
template <class Test>
std::string emitted_file(Target target, std::string_view start, std::string_view end, Test test) {
  std::string functions;
  std::string tests;
  for (const EmittedCase& one : emitted_cases(target)) {
    functions += one.code;
    for (const auto& [arguments, results] : one.calls)
      tests += test(one, arguments, results) + "\n";
  }
  return fmt::format("{}\n{}\n{}{}\n", functions, start, tests, end);
}

void expect_only_done(const std::vector<std::string>& command, std::string_view wanted = "done\n") {
  const Outcome outcome = run(command);
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.out, wanted);
  EXPECT_EQ(outcome.err.substr(0, 4000), "");
}

TEST(EmitToolchain, C) {
  if (!is_installed("gcc")) GTEST_SKIP() << "gcc is not installed";
  const auto number = [](const Integer& word) {
    return fmt::format("WORD({}ull, {}ull)", to_hex(word >> 64), to_hex(low_bits(word, 64)));
  };
  const std::string source = emitted_file(
      Target::c,
      "#include <stdio.h>\n#define WORD(a, b) ((unsigned __int128)a << 64 | b)\nint main(void) {",
      "puts(\"done\"); }", [&](const EmittedCase& one, const auto& in, const auto& out) {
        const std::string type =
            one.width > 64 ? "u128"
                           : fmt::format("uint{}_t", std::bit_ceil(std::max(one.width, 8U)));
        const std::string call = fmt::format("{}({}", one.name, with_commas(in, number));
        if (out.size() == 1) {
          return fmt::format("if ({}) != {}) puts(\"{}\");", call, number(out[0]), one.name);
        }
        return fmt::format("{{ {} r[2]; {}, r); if (r[0] != {} || r[1] != {}) puts(\"{}\"); }}",
                           type, call, number(out[0]), number(out[1]), one.name);
      });
  const Scratch scratch;
  expect_only_done({"gcc", "-std=c11", "-Wall", "-Wextra", "-fsanitize=undefined", "-o",
                    scratch.path("cases"), scratch.write("cases.c", source)},
                   "");
  expect_only_done({scratch.path("cases")});
}

TEST(EmitToolchain, Rust) {
  if (!is_installed("rustc")) GTEST_SKIP() << "rustc is not installed";
  const std::string source =
      emitted_file(Target::rust, "#[allow(unused_parens)]\nfn main() {", "println!(\"done\"); }",
                   [](const EmittedCase& one, const auto& in, const auto& out) {
                     return fmt::format("if {0}({1}) != ({2}) {{ println!(\"{0}\"); }}", one.name,
                                        with_commas(in, to_hex), with_commas(out, to_hex));
                   });
  const Scratch scratch;
  expect_only_done({"rustc", "-o", scratch.path("cases"), scratch.write("cases.rs", source)}, "");
  expect_only_done({scratch.path("cases")});
}

TEST(EmitToolchain, Python) {
  if (!is_installed("python3")) GTEST_SKIP() << "python3 is not installed";
  const std::string source =
      emitted_file(Target::python, "", "print('done')",
                   [](const EmittedCase& one, const auto& in, const auto& out) {
                     return fmt::format("if {0}({1}) != ({2}): print('{0}')", one.name,
                                        with_commas(in, to_hex), with_commas(out, to_hex));
                   });
  const Scratch scratch;
  expect_only_done({"python3", scratch.write("cases.py", source)});
}

TEST(EmitToolchain, Smt) {
  if (!is_installed("z3")) GTEST_SKIP() << "z3 is not installed";
  std::string wanted;
  const std::string source = emitted_file(
      Target::smt, "", "", [&](const EmittedCase& one, const auto& in, const auto& out) {
        const auto number = [&](const Integer& word) {
          return fmt::format("(_ bv{} {})", word.get_str(), one.width);
        };
        std::string text;
        for (std::size_t i = 0; i < out.size(); ++i) {
          const std::string name =
              out.size() == 1 ? one.name : fmt::format("{}_{}", one.name, i + 1);
          text += fmt::format("(simplify (= ({} {}) {}))", name, with_commas(in, number, " "),
                              number(out[i]));
          wanted += "true\n";
        }
        return text;
      });
  const Scratch scratch;
  expect_only_done({"z3", scratch.write("cases.smt2", source)}, wanted);
}

TEST(Emit, WritesAnInverseAsAPersonWould) {
  const NamedMixer& lowbias32 = published_mixers().front();
  EXPECT_THAT(Inverse(Function::parse(lowbias32.text, {.width = 32})).emit(),
              testing::EndsWith("uint32_t f_inverse(uint32_t x) {\n"
                                "    x ^= x >> 16;\n"
                                "    x *= 0x43021123u;\n"
                                "    x = x ^ (x >> 15) ^ (x >> 30);\n"
                                "    x *= 0x1d69e2a5u;\n"
                                "    x ^= x >> 16;\n"
                                "    return x;\n"
                                "}\n"));
}

TEST(Emit, MakesNamesSafe) {
  Builder b(32);
  NodeId sum = b.input("int");
  for (const char* key : {"lambda", "int_", "π"}) sum = b.add(sum, b.parameter(key));
  const Function f(b.finish(sum), "*/");
  EXPECT_THAT(emit(f, {.name = "1 f()"}),
              HasSubstr("v1_f_(uint32_t int_, uint32_t lambda, uint32_t int_1, uint32_t v_)"));
  EXPECT_THAT(emit(f, {.to = Target::python, .name = "def"}),
              HasSubstr("def def_(int_: int, lambda_: int, int_1: int, v_: int)"));
}

TEST(Emit, RefusesWordsThatTheTargetLacks) {
  const Function f = Function::parse("x * 5 + 1", {.width = 129});
  EXPECT_THROW(emit(f), InputError);
  EXPECT_THROW(emit(f, {.to = Target::rust}), InputError);
  EXPECT_THAT(emit(f, {.to = Target::smt, .width = max_width}), HasSubstr("(_ BitVec 65536)"));
  EXPECT_THROW(parse_target("cobol"), InputError);
}

}  // namespace
}  // namespace tfun::test
