// Seeded random functions must give the values that each language's own toolchain gives. Operators
// are strung together without brackets, so that precedence is tested with the arithmetic. What
// tfun refuses, such as a shift whose count has come out too large, is left out of the program.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <sstream>

#include "core/evaluator.h"
#include "lang/read.h"
#include "support/process.h"
#include "support/random_program.h"

namespace tfun::test {
namespace {

using Texts = std::vector<std::string>;

struct IntegerType {
  std::string name;
  Width bits;
};

/// How a language spells things. In the formats, {t} is a type, {v} a variable, {a}, {b} and {c}
/// are expressions or statements, and {n} is a number.
struct Spellings {
  Language language;
  std::vector<IntegerType> types;
  /// Both operands have one type, and a literal must fit it.
  bool is_strict;
  Texts operators;
  Texts right_shifts;
  Texts divisions;
  Texts operands;
  Texts suffixes;
  std::string cast;
  std::string declaration;
  Texts statements;
  std::string function;
  /// Prints function {n} at each of the inputs.
  std::string call;
  /// With the functions {a}, the inputs {b} and the calls {c}.
  std::string program;
  std::string input;
};

std::string filled(const std::string& format, const std::string& t, const std::string& v,
                   const std::string& a, const std::string& b = "", const std::string& c = "",
                   std::uint64_t n = 0) {
  return fmt::format(fmt::runtime(format), fmt::arg("t", t), fmt::arg("v", v), fmt::arg("a", a),
                     fmt::arg("b", b), fmt::arg("c", c), fmt::arg("n", n));
}

class FunctionWriter {
 public:
  FunctionWriter(const Spellings& spellings, Random& random)
      : in_(spellings), random_(random), type_(pick(spellings.types)) {}

  [[nodiscard]] const IntegerType& type() const { return type_; }

  std::string write(std::size_t number) {
    std::string body;
    for (int i = 0; i < 3; ++i) {
      const IntegerType& type = pick(in_.types);
      const std::string name = fmt::format("v{}", i);
      body += filled(in_.declaration, type.name, name, expression(type, 1));
      variables_.emplace_back(name, &type);
      const auto [target, target_type] = pick(variables_);
      const std::string a = expression(*target_type, 1);
      const std::string b = expression(*target_type, 1);
      body += filled(pick(in_.statements), target_type->name, target, a, b, expression(type_, 0));
    }
    return filled(in_.function, type_.name, "", body, expression(type_, 2), "", number);
  }

 private:
  template <class T>
  const T& pick(const std::vector<T>& choices) {
    return choices[random_() % choices.size()];
  }

  std::string literal(const IntegerType& type) {
    const Width bits =
        in_.is_strict ? type.bits - 1 : std::array<Width, 4>{4, 16, 31, type.bits}[random_() % 4];
    const Integer value = random_word(random_, bits);
    return (random_() % 2 == 0 && bits < 64 ? value.get_str() : to_hex(value)) + pick(in_.suffixes);
  }

  std::string operand(const IntegerType& type, int depth) {
    if (depth == 0 || random_() % 3 == 0) {
      const auto [name, own] = pick(variables_);
      return in_.is_strict && own->name != type.name ? filled(in_.cast, type.name, "", name) : name;
    }
    if (random_() % 4 == 0)
      return filled(in_.cast, type.name, "", expression(pick(in_.types), depth - 1));
    const std::string a = expression(type, depth - 1);
    const std::string b = expression(type, depth - 1);
    return filled(pick(in_.operands), type.name, "", a, b, operand(type, 0), 1 + random_() % 7);
  }

  std::string expression(const IntegerType& type, int depth) {
    std::string text = operand(type, depth);
    bool after_literal = false;
    for (std::uint64_t left = random_() % 4; left > 0; --left) {
      // Go and Rust reject an overflow between two literals.
      const bool is_literal = random_() % 2 == 0 && !(after_literal && in_.is_strict);
      const std::uint64_t kind = random_() % 8;
      const std::string next = operand(type, depth);
      if (kind < 2) {
        const std::string count = is_literal
                                      ? std::to_string(random_() % std::min(type.bits, Width{40}))
                                      : "(" + next + " & 7)";
        text += fmt::format(" {} {}", kind == 0 ? "<<" : pick(in_.right_shifts), count);
        if (in_.language != Language::go && random_() % 4 != 0) text = fmt::format("({})", text);
      } else if (kind == 2) {
        text +=
            fmt::format(" {} {}", pick(in_.divisions),
                        is_literal ? std::to_string(1 + random_() % 9)
                                   : "(" + next + (in_.is_strict ? " & 125 | 2)" : " & -3 | 2)"));
      } else {
        text += fmt::format(" {} {}", pick(in_.operators), is_literal ? literal(type) : next);
      }
      after_literal = is_literal;
    }
    return text;
  }

  const Spellings& in_;
  Random& random_;
  const IntegerType& type_;
  std::vector<std::pair<std::string, const IntegerType*>> variables_{{"x", &type_}};
};

struct Sample {
  std::string text;
  Program program;
};

/// `commands` turn the file into its output; in them {a} is the file and {b} one beside it.
void compare_with_toolchain(const Spellings& spellings, const std::string& file,
                            const std::vector<Texts>& commands) {
  if (!is_installed(commands[0][0])) GTEST_SKIP() << commands[0][0] << " is not installed";
  Random random(static_cast<std::uint64_t>(spellings.language));
  const auto wanted = static_cast<std::size_t>(effort(150));
  std::vector<Sample> samples;
  std::string functions;
  std::string calls;
  for (std::size_t tried = 1; samples.size() < wanted; ++tried) {
    FunctionWriter writer(spellings, random);
    const std::string text = writer.write(samples.size());
    try {
      samples.push_back(
          {text, lang::read(text, {.language = spellings.language, .width = writer.type().bits})
                     .program});
      functions += text;
      calls += filled(spellings.call, writer.type().name, "", "", "", "", samples.size() - 1);
    } catch (const InputError& error) {
      ASSERT_LT(tried, 20 * wanted) << "nearly all are refused, such as\n" << text << error.what();
    }
  }
  std::vector<Integer> inputs;
  std::string listed;
  for (int i = 0; i < 16; ++i) {
    inputs.push_back(random_word(random, spellings.types.back().bits));
    listed += filled(spellings.input, "", "", to_hex(inputs.back()));
  }
  const Scratch scratch;
  const std::string source =
      scratch.write(file, filled(spellings.program, "", "", functions, listed, calls));
  Outcome outcome;
  for (Texts command : commands) {
    for (std::string& word : command) word = filled(word, "", "", source, scratch.path("program"));
    outcome = run(command);
    ASSERT_EQ(outcome.status, 0) << outcome.err.substr(0, 2000);
  }
  std::istringstream printed(outcome.out);
  for (const Sample& sample : samples) {
    Evaluator f(sample.program);
    for (const Integer& x : inputs) {
      Integer theirs;
      ASSERT_TRUE(printed >> theirs);
      ASSERT_EQ(f(x), low_bits(theirs, sample.program.width)) << sample.text << "at " << to_hex(x);
    }
  }
}

Texts braced_statements() {
  return {"{v} += {a};\n",
          "{v} ^= {a};\n",
          "{v} >>= 3;\n",
          "{v}++;\n",
          "if (({a}) < ({b})) {v} -= {b}; else {v} |= 5;\n",
          "if ((({a}) & 3) == 0) return ({c}) >> 1;\n"};
}

TEST(Toolchains, C) {
  Texts statements = braced_statements();
  statements.emplace_back(
      "for (int i = 0; i < 3; i++) {{ if (({a}) & 4) continue; {v} *= {b}; if ({v} & 8) break; "
      "}}\n");
  compare_with_toolchain(
      {Language::c,
       {{"int8_t", 8},
        {"uint8_t", 8},
        {"short", 16},
        {"uint16_t", 16},
        {"int", 32},
        {"unsigned", 32},
        {"long long", 64},
        {"uint64_t", 64}},
       false,
       {"+", "-", "*", "&", "|", "^", "+", "*", "^", "<", ">=", "==", "&&"},
       {">>"},
       {"/", "%"},
       {"({a})", "~({a})", "-({a})", "!{c}", "({c} & 1 ? {a} : {b})", "({n} > 3 ? {a} : {b})",
        "__builtin_popcount({a})", "__builtin_bswap32({a})"},
       {"", "", "u", "LL", "ull"},
       "({t})({a})",
       "{t} {v} = {a};\n",
       statements,
       "{t} f{n}({t} x) {{\n{a}return {b};\n}}\n",
       "for (int i = 0; i < 16; i++) printf(\"%lld\\n\", (long long)f{n}(in[i]));\n",
       "#include <stdint.h>\n#include <stdio.h>\n{a}uint64_t in[] = {{{b}}};\nint main(void) "
       "{{\n{c}}}\n",
       "{a}u, "},
      "f.c", {{"gcc", "-fwrapv", "-w", "{a}", "-o", "{b}"}, {"{b}"}});
}

TEST(Toolchains, Java) {
  Texts statements = braced_statements();
  statements.back() = "{v} >>>= {a};\n";
  statements.emplace_back("for (int i = 0; i < 3; i++) {{ {v} *= {b}; if ({v} > 8) break; }}\n");
  compare_with_toolchain(
      {Language::java,
       {{"byte", 8}, {"short", 16}, {"char", 16}, {"int", 32}, {"long", 64}},
       false,
       {"+", "-", "*", "&", "|", "^", "<<", ">>>"},
       {">>", ">>>"},
       {"/", "%"},
       {"({a})", "~({a})", "-({a})", "(({a}) <= {c} ? {a} : {b})", "Long.rotateLeft({a}, (int){c})",
        "Integer.bitCount((int)({a}))", "Math.floorMod({a}, {n})", "Math.max({a}, {b})"},
       {"", "L"},
       "({t})({a})",
       "{t} {v} = ({t})({a});\n",
       statements,
       "static {t} f{n}({t} x) {{\n{a}return ({t})({b});\n}}\n",
       "for (long x : in) out.append((long)f{n}(({t})x)).append(' ');\n",
       "public class F {{\n{a}static long[] in = {{{b}}};\npublic static void main(String[] args) "
       "{{\nStringBuilder out = new StringBuilder();\n{c}System.out.println(out);\n}}}}\n",
       "{a}L, "},
      "F.java", {{"java", "{a}"}});
}

TEST(Toolchains, Rust) {
  compare_with_toolchain(
      {Language::rust,
       {{"i8", 8},
        {"u8", 8},
        {"i16", 16},
        {"u16", 16},
        {"i32", 32},
        {"u32", 32},
        {"i64", 64},
        {"u64", 64}},
       true,
       {"+", "-", "*", "&", "|", "^"},
       {">>"},
       {"/", "%"},
       {"({a})", "!({a})", "({a}).wrapping_neg()", "({a}).wrapping_mul({b})",
        "({a}).rotate_right({c} as u32)", "({a}).wrapping_shr({c} as u32)",
        "(({a}).leading_zeros() as {t})", "(if {a} > {c} {{ {a} }} else {{ {b} }})",
        "({c} ^ !0 >> {n})", "({c} + (1 << ({c} & 7)))", "({c} ^ (100 + 99) / {n})"},
       {""},
       "(({a}) as {t})",
       "let mut {v}: {t} = {a};\n",
       {"{v} += {a};\n", "{v} ^= {a};\n", "if {a} & 3 == 0 {{ return {c}; }}\n",
        "for i in 0..3 {{ {v} = ({a}) + i; }}\n"},
       "fn f{n}(mut x: {t}) -> {t} {{\n{a}{b}\n}}\n",
       "for x in IN {{ println!(\"{{}}\", f{n}(*x as {t})); }}\n",
       "#![allow(warnings, arithmetic_overflow)]\n{a}const IN: &[u64] = &[{b}];\nfn main() "
       "{{\n{c}}}\n",
       "{a}, "},
      "f.rs", {{"rustc", "-C", "overflow-checks=off", "{a}", "-o", "{b}"}, {"{b}"}});
}

TEST(Toolchains, Go) {
  compare_with_toolchain(
      {Language::go,
       {{"int8", 8},
        {"uint8", 8},
        {"int16", 16},
        {"uint16", 16},
        {"int32", 32},
        {"uint32", 32},
        {"int", 64},
        {"uint64", 64}},
       true,
       {"+", "-", "*", "&", "|", "^", "&^"},
       {">>"},
       {"/", "%"},
       {"({a})", "^({a})", "-({a})", "(({a}) >> uint8({b}))", "({c} + 1<<({c} & 15))",
        "({c} ^ 1<<70>>{n}>>64)", "{t}(bits.RotateLeft32(uint32({a}), int({b})))"},
       {""},
       "{t}({a})",
       "{v} := {a}\n_ = {v}\n",
       {"{v} += {a}\n", "{v} &^= {a}\n", "if {a} < {b} {{\nreturn {c}\n}}\n",
        "for i := 0; i < 3; i++ {{\n{v} = {a} + {t}(i)\n}}\n"},
       "func f{n}(x {t}) {t} {{\n{a}return {b}\n}}\n",
       "for _, x := range in {{ fmt.Println(f{n}({t}(x))) }}\n",
       "package main\nimport (\"fmt\"; \"math/bits\")\n{a}var in = []uint64{{{b}}}\nfunc main() "
       "{{\n{c}}}\n",
       "{a}, "},
      // The optimiser of Go 1.19 folds some rotations of constants wrongly.
      "f.go", {{"go", "run", "-gcflags=-N", "{a}"}});
}

TEST(Toolchains, JavaScript) {
  Texts statements = braced_statements();
  statements.emplace_back("{v} = {v} >>> 0 || {a};\n");
  compare_with_toolchain({Language::javascript,
                          {{"", 32}},
                          false,
                          {"+", "-", "+", "&", "|", "^", "<<", ">>>", "<", "=="},
                          {">>", ">>>"},
                          {"%"},
                          {"({a})", "~({a})", "-({a})", "Math.imul({a}, {b})", "({c} * 6906{n})",
                           "Math.floor(({a}) / {n})", "(({a}) / {n} | 0)", "Math.clz32({a})",
                           "((({a}) & 7) === {n})", "({c} & 1 ? {a} : {b})"},
                          {""},
                          "(({a}) >>> 0)",
                          "let {v} = {a};\n",
                          statements,
                          "function f{n}(x) {{\n{a}return {b};\n}}\n",
                          "for (const x of inputs) console.log(f{n}(x) >>> 0);\n",
                          "{a}const inputs = [{b}];\n{c}",
                          "{a}, "},
                         "f.js", {{"node", "{a}"}});
}

TEST(Toolchains, Python) {
  compare_with_toolchain(
      {Language::python,
       {{"0xffffffffffffffff", 64}},
       false,
       {"+", "-", "*", "&", "|", "^", "+", "*", "^", "<", "!=", "and", "or"},
       {">>"},
       {"//", "%"},
       {"({a})", "~({a})", "-{c}**2", "({a} if {c} & 1 else {b})", "abs({a})",
        "pow({a}, {n}, 1000003)", "({a}).bit_length()", "(not {a})"},
       {""},
       "(({a}) & {t})",
       "    {v} = {a}\n",
       {"    {v} -= {a}\n", "    {v}, x = x, {a}\n", "    if ({a}) % 3 == 0:\n        return {c}\n",
        "    for i in range(2):\n        {v} ^= ({a}) + i\n"},
       "def f{n}(x):\n{a}    return {b}\n",
       "for x in inputs: print(f{n}(x) & {t})\n",
       "{a}inputs = [{b}]\n{c}",
       "{a}, "},
      "f.py", {{"python3", "{a}"}});
}

}  // namespace
}  // namespace tfun::test
