// Reading takes time in proportion to the text, and a text past a limit is refused at once.

#include <fmt/core.h>

#include <stdexcept>

#include "harness.h"
#include "tfun/function.h"

namespace tfun::bench {
namespace {

std::string text_of_statements(int count) {
  std::string text = "uint32_t f(uint32_t x) {\n";
  for (int i = 0; i < count; i += 2) {
    text += fmt::format("  x ^= x >> {};\n  x *= {}u;\n", 1 + i % 31, 2 * i + 1);
  }
  return text + "  return x;\n}\n";
}

void compare_reading_growth() {
  const std::string small = text_of_statements(10'000);
  const std::string large = text_of_statements(100'000);
  const double small_time = seconds([&] { Function::parse(small); });
  const double large_time = seconds([&] { Function::parse(large); });
  report("reading 100,000 statements",
         fmt::format("{}, {:.1f} times 10,000", show_seconds(large_time), large_time / small_time),
         "about 10 times", large_time < 15 * small_time);
}

void report_refusal(std::string_view work, const std::string& text) {
  const double time = seconds_once([&] {
    try {
      Function::parse(text);
    } catch (const InputError&) {
      return;
    }
    throw std::logic_error("a text past a limit was read");
  });
  report(work, show_seconds(time), "within 1 s", time < 1);
}

void compare_reading_limits() {
  report_refusal("refusing 17 MiB of text", std::string(std::size_t{17} << 20, 'x'));
  report_refusal("refusing 1,000,000 brackets", std::string(1'000'000, '(') + "x");
  report_refusal("refusing 1,050,000 operations", text_of_statements(700'000));
  report_refusal("refusing a loop of 2^32 rounds", "for (i = 0; i < 2**32; i++) x += x * x | 5");
  report_refusal("refusing an endless loop in C",
                 "uint32_t f(uint32_t x) { for (uint32_t i = 0; i >= 0; i++) x ^= x >> 3; }");
}

const Comparison reading_growth("reading: growth", compare_reading_growth);
const Comparison reading_limits("reading: limits", compare_reading_limits);

}  // namespace
}  // namespace tfun::bench
