#include <gmock/gmock.h>
#include <pthread.h>

#include "core/evaluator.h"
#include "lang/read.h"

namespace tfun::test {
namespace {

std::string repeated(std::string_view part, std::size_t count) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += part;
  return text;
}

std::string refusal_of(const std::string& text) {
  try {
    return "read as " + lang::read(text, {}).read_as.substr(0, 40);
  } catch (const InputError& error) {
    return error.what();
  }
}

std::vector<std::string> nested_texts(std::size_t depth) {
  return {repeated("(", depth) + "x" + repeated(" + 1)", depth),
          repeated("~", depth) + "x",
          repeated("-(", depth) + "x" + repeated(")", depth),
          repeated("rotl(", depth) + "x" + repeated(", 1)", depth),
          repeated("x & 1 ? 3 : ", depth) + "x",
          repeated("if (x & 1) {", depth) + "x += 2;" + repeated("}", depth)};
}

TEST(Limits, NestingIsReadUpToTheLimit) {
  for (const std::string& text : nested_texts(lang::max_nesting))
    EXPECT_THAT(refusal_of(text), testing::StartsWith("read as"));
  for (const std::string& text : nested_texts(lang::max_nesting + 1))
    EXPECT_THAT(refusal_of(text), testing::HasSubstr("nesting"));
  EXPECT_THAT(refusal_of("def f(x): return f(x)"), testing::HasSubstr("nesting"));
}

TEST(Limits, ASmallStackIsEnough) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  ASSERT_EQ(pthread_attr_setstacksize(&attributes, std::size_t{192} << 10), 0);
  std::string outcome;
  const auto work = [](void* result) -> void* {
    *static_cast<std::string*>(result) = refusal_of(nested_texts(lang::max_nesting).front());
    return nullptr;
  };
  pthread_t thread{};
  ASSERT_EQ(pthread_create(&thread, &attributes, work, &outcome), 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  EXPECT_THAT(outcome, testing::StartsWith("read as"));
}

TEST(Limits, ALongChainIsNotNesting) {
  EXPECT_EQ(Evaluator(lang::read("x" + repeated(" + 3", 50'000), {.width = 32}).program).word(1),
            150'001U);
}

TEST(Limits, OperationsAreCountedAfterUnrolling) {
  std::string doubling = "#define A0 x++;\n";
  for (int i = 1; i < 40; ++i) {
    doubling += "#define A" + std::to_string(i) + repeated(" A" + std::to_string(i - 1), 2) + "\n";
  }
  for (const std::string& text :
       {"x" + repeated("+1", max_operations + 1), std::string("for i in 0..2**40 { x += 1 }"),
        std::string("while (1) x = x * x + 1"),
        std::string("for (i = 0; i < 600000; i++) x = x * x + 1"), doubling + "A39"}) {
    EXPECT_THAT(refusal_of(text), testing::HasSubstr("1000000 operations"));
  }
}

TEST(Limits, ALongLoopMayEndEarly) {
  EXPECT_EQ(refusal_of("for (i = 0; i < 2000000; i++) { x += 1; if (i == 1) break }"),
            "read as x + 1 + 1");
  EXPECT_EQ(refusal_of("for (i = 0; i < 2000000; i++) { x += 1; i += 1000000 }"),
            "read as x + 1 + 1");
}

TEST(Limits, TheTextHasASize) {
  EXPECT_THAT(refusal_of("x" + std::string(lang::max_text_bytes, ' ')),
              testing::HasSubstr("16 MiB"));
  EXPECT_THAT(refusal_of("x % 2**65537"), testing::HasSubstr("65536"));
}

}  // namespace
}  // namespace tfun::test
