#include <gtest/gtest.h>

#include "lang/read.h"

namespace tfun::test {
namespace {

std::string in_code_units(std::u32string_view text, int unit, bool big_endian) {
  std::string bytes;
  for (const char32_t code : text) {
    for (int i = 0; i < unit; ++i)
      bytes += static_cast<char>(code >> (8 * (big_endian ? unit - 1 - i : i)));
  }
  return bytes;
}

TEST(Decode, EveryEncodingGivesTheSameText) {
  const std::u32string text = U"// café\r\nx\u00a0+ 1\r";
  const std::string plain = "// café\nx + 1\n";
  EXPECT_EQ(lang::decode(in_code_units(text, 1, false)), plain);
  EXPECT_EQ(lang::decode("\xef\xbb\xbf// café\r\nx\u202f+\u200b 1\n"), plain);
  for (const int unit : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      EXPECT_EQ(lang::decode(in_code_units(text, unit, big_endian)), plain);
      EXPECT_EQ(lang::decode(in_code_units(U"\ufeff" + text, unit, big_endian)), plain);
    }
  }
}

TEST(Decode, JoinsSurrogatesAndKnowsWindows1252) {
  EXPECT_EQ(lang::decode(in_code_units(U"\ufeff\xd835\xdc65", 2, false)), "𝑥");
  EXPECT_EQ(lang::read("x\xb2 \x96 1", {.notation = Notation::math}).read_as, "(x * x) - 1");
}

TEST(Decode, RefusesWhatIsNoText) {
  EXPECT_THROW(lang::decode(std::string("\x7f"
                                        "ELF\x02\x01\x01\0\0",
                                        9)),
               InputError);
  EXPECT_THROW(lang::decode("\xff\xfex"), InputError);
}

}  // namespace
}  // namespace tfun::test
