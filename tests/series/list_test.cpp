#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>

#include "common.h"

namespace tfun::test {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/// The S-box of the cipher PRESENT.
Words present_sbox() { return {12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2}; }

/// Each value through `form`, in which {0} is its index and {1} the value.
std::string written_as(const Words& values, std::string_view form) {
  std::string text;
  for (std::size_t x = 0; x < values.size(); ++x)
    text += fmt::format(fmt::runtime(form), x, values[x]);
  return text;
}

void expect_list_error(const std::string& text, std::string_view part,
                       const ListOptions& how = {}) {
  EXPECT_THAT([&] { read_values(text, how); }, ThrowsMessage<InputError>(HasSubstr(part))) << text;
}

TEST(List, ReadsTheSameHoweverItIsSaved) {
  const auto as = [](std::string_view form) { return written_as(present_sbox(), form); };
  std::string utf16 = "\xff\xfe";
  for (const char c : "x\ty\r\n" + as("{0}\t{1}\r\n")) utf16 += {c, '\0'};
  for (const std::string& text : {
           as("{1} "),
           as("{1:x},"),
           as("{1:#X}\n\n"),
           as("{1:02} "),
           as("{1:04b} "),
           as("{1:#b} "),
           as("{1}.0\n"),
           as("\\x{1:02x}"),
           as("${1:02X}, "),
           as("{1:02X}h "),
           as("{1:x}"),
           as("{0},{1}\r\n"),
           as("{0} -> {1:#x}\n"),
           as("S[{0}] = {1};\n"),
           as("f({0}) = {1}\n"),
           as("({0}, {1})\n"),
           as("{0},{0},{1}\n"),
           "x,y,remark\n" + as("{0},{1},looks right\n"),
           "\xef\xbb\xbfThe 4-bit S-box, 2007\n\nx;S(x)\n" + as("\"{0}\";\"{1}\"\n") + ";\n",
           "a,b\n" + as("{0},{1}\n"),
           "| x | y |\n|---|---|\n" + as("| {0:x} | {1:x} |\n"),
           "x    " + as("{0:X} ") + "\nS[x] " + as("{1:X} "),
           as("{0} ") + "\n" + as("{1} "),
           "// 16 values\nstatic const uint8_t sbox[16] = {\n" + as("{1:#x}U, /* {0} */\n") + "};",
           "const S: [u8; 16] = [" + as("{1}u8, ") + "];",
           "byte[] s = {" + as("(byte) {1:#x}, ") + "};",
           "sbox = np.array([" + as("{1}, ") + "], dtype=np.uint8)  # 4 bits",
           "{" + as("{0}: {1}, ") + "}",
           "int s[] = {" + as("[{0}] = {1}, ") + "};",
           R"({"width": 4, "values": [)" + as("\"{1:#x}\", ") + "]}",
           "S = (" + as("{1},\n") + ")\nROUNDS = [1, 2, 4]",
           std::string("{{12, 5, 6, 11}, {9, 0, 10, 13}, {3, 14, 15, 8}, {4, 7, 1, 2}}"),
           std::string("[12 5 6 11]\n[9 0 10 13]\n[3 14 15 8]\n[4 7 1 2]"),
           std::string("00: 0c 05 06 0b 09 00 0a 0d\n08: 03 0e 0f 08 04 07 01 02"),
           utf16,
       }) {
    SCOPED_TRACE(text);
    EXPECT_EQ(read_values(text).numbers, present_sbox());
  }
}

TEST(List, ReadsAGridWithItsLabels) {
  Words sbox(256);
  std::iota(sbox.begin(), sbox.end(), 0);
  for (const bool shuffled : {false, true}) {
    if (shuffled) std::shuffle(sbox.begin(), sbox.end(), Random(31));
    const auto grid = [&](std::string_view corner, std::string_view column, std::string_view row,
                          std::string_view cell) {
      std::string text = std::string(corner) + written_as(Words(16), column);
      for (std::size_t i = 0; i < 16; ++i) {
        text += "\n" + fmt::format(fmt::runtime(row), i, 16 * i);
        text += written_as({sbox.begin() + 16 * i, sbox.begin() + 16 * i + 16}, cell);
      }
      return text;
    };
    for (const std::string& text : {
             grid("", "", "", "{1:02x} "),
             grid("", " {0:x}", "{0:x} |", " {1:02x}"),
             grid("x\\y", "\t{0:02X}", "{1:02X}", "\t{1:02X}"),
             grid("", " x{0:x}", "{0:x}x", " {1:02x}"),
             grid("S-box\n", ",{0}", "{0}", ",{1}"),
             grid("", "{0:x} ", "", "{1:#x} "),
             grid("", "", "{1:#06x}:", " {1:02x}"),
         }) {
      SCOPED_TRACE(text);
      EXPECT_EQ(read_values(text).numbers, sbox);
    }
  }
}

TEST(List, NoValuesAreMistakenForLabels) {
  // Some of these begin as an index would, down a column or along a row.
  Words values{0, 1, 2, 3};
  do {
    const std::string across = written_as(values, "{0} ") + "\n" + written_as(values, "{1} ");
    const std::string square =
        fmt::format("{} {}\n{} {}", values[0], values[1], values[2], values[3]);
    for (const std::string& text : {across, square, written_as(values, "{0},{1}\n")}) {
      EXPECT_EQ(read_values(text).numbers, values) << text;
    }
  } while (std::next_permutation(values.begin(), values.end()));
}

TEST(List, TakesAnIndexInAnyOrderAndSignedValues) {
  EXPECT_EQ(read_values("3,0\n0,1\n2,3\n1,2").numbers, (Words{1, 2, 3, 0}));
  EXPECT_EQ(read_values("1,1\n2,2\n3,3\n4,0").numbers, (Words{1, 2, 3, 0}));
  EXPECT_EQ(read_values("{0, 1, -2, -1}").numbers, (Words{0, 1, 2, 3}));
  EXPECT_EQ(read_values("0 4\n1 5\n2 6\n3 7").numbers, (Words{0, 4, 1, 5, 2, 6, 3, 7}));
  EXPECT_EQ(read_values("1.0e+00 2E+00 3.0e+00 0.0e+00").numbers, (Words{1, 2, 3, 0}));
}

TEST(List, SaysWhatSettlesAnAmbiguity) {
  const std::string columns = "x,f,inverse\n0,1,3\n1,2,0\n2,3,1\n3,0,2\n";
  expect_list_error(columns, "--column");
  EXPECT_EQ(read_values(columns, {.column = 3}).numbers, (Words{3, 0, 1, 2}));
  expect_list_error("0 1\n1 0", "-w 2 or -w 1");
  EXPECT_EQ(read_values("0 1\n1 0", {.width = 1}).numbers, (Words{1, 0}));
  EXPECT_EQ(read_values("0 1\n1 0", {.width = 2}).numbers, (Words{0, 1, 1, 0}));
  const std::string padded = "09 " + written_as(Words(31, 12), "{1} ");
  expect_list_error(padded, "--radix 10 or --radix 16");
  EXPECT_EQ(read_values(padded, {.radix = 16}).numbers[1], 18U);
  expect_list_error("s = [1, 0, 3, 2]\ninverse = [1, 0, 3, 2]", "keep one");
  expect_list_error("y,x\n1,0\n2,1\n3,2\n0,3", "either column");
  expect_list_error("x,y\n0,\n1,\n2,\n3,", "only counts the rows");
}

TEST(List, NamesWhatIsWrong) {
  expect_list_error("", "no numbers");
  expect_list_error("1 2 3", "3 values");
  expect_list_error("1 2 3 4", "'4', read as decimal, is too large");
  expect_list_error("1\n2\nn/a\n3\n0", "'n/a' is not a whole number");
  expect_list_error("1O\n2\n3\n0\n1", "'1O' is not a whole number");
  expect_list_error("1\n2\n2.5\n0", "'2.5' is not a whole number");
  expect_list_error("s = {1, 2, 3, 0,", "never closed");
  expect_list_error("0,1\n1,\n2,3\n3,0", "different number of cells");
  expect_list_error(",1\n1,2\n2,3\n3,0", "this row has 1");
  expect_list_error("0,1\n1,2\n1,3\n3,0", "slip");
  expect_list_error("1 2 3 0", "its width is 2", {.width = 8});
  expect_list_error("1 2 3 0", "--memory", {.limits = {.memory = 10}});
  try {
    read_values("title\n3 1\n 2 9");
    ADD_FAILURE();
  } catch (const InputError& error) {
    EXPECT_EQ(std::pair(error.line(), error.column()), std::pair(3UL, 4UL));
  }
}

TEST(List, ReadsCoefficientsAndTerms) {
  const std::vector<Integer> expected{1, -2, power_of_two(64)};
  for (const char* text : {"1, -2, 0x10000000000000000", "m,B\n0,1\n1,-2\n2,18446744073709551616",
                           "B_0 = 1\nB_1 = -2\nB_2 = 0x1_0000_0000_0000_0000"}) {
    EXPECT_EQ(read_coefficients(text).numbers, expected) << text;
  }
  EXPECT_THROW(read_coefficients("0 1\n1 2\n9 8"), InputError);
  EXPECT_EQ(read_coefficients("1.2E+03").numbers, std::vector<Integer>{1200});
  for (const char* text :
       {"1 2 1e3", "1.23457E+11", "NaN\n1\n2", "1\n#N/A\n2", "a = [1, y, 2, 3, 4, 5]"}) {
    EXPECT_THROW(read_coefficients(text), InputError) << text;
  }
  for (const char* text : {"0 1\n1 2\n9 8", "{9: 8, 0: 1, 1: 2}", "[[0, 1], [1, 2], [9, 8]]"}) {
    EXPECT_EQ(read_terms(text).numbers, (Terms{{0, 1}, {1, 2}, {9, 8}})) << text;
  }
  EXPECT_THROW(read_terms("0 1\n0 2"), InputError);
}

TEST(List, IsAFunctionOnlyIfItIsAlone) {
  for (const char* text : {"[1, 2, 3, 0]", "1 2 3 0", "uint8_t next[4] = {1, 2, 3, 0};",
                           "x,y\n0,1\n1,2\n2,3\n3,0\n"}) {
    EXPECT_EQ(values_of(Function::parse(text).program()), (Values{1, 2, 3, 0})) << text;
  }
  for (const char* text : {"mix(x, 1, 2, 3, 0)", "x ^ [1, 2, 3, 0]", "mix([1, 2, 3, 0])",
                           "int s[4] = {1, 2, 3, 0}; int f(int x) { return mix(s[x]); }"}) {
    EXPECT_THROW(Function::parse(text), InputError) << text;
  }
}

}  // namespace
}  // namespace tfun::test
