#include "lang/reader/pattern.h"

#include <algorithm>
#include <array>
#include <bit>

#include "core/program.h"
#include "lang/reader/refusal.h"

namespace tfun::lang::reader {
namespace {

struct PatternStep {
  std::string_view name;
  /// The statement, before and after its operand.
  std::string_view before;
  std::string_view after;
  /// Of the operand; 0 if there is none.
  int base;
};

constexpr auto pattern_steps = std::to_array<PatternStep>({
    {"xor", "x ^= ", "", 16},
    {"mul", "x *= ", "", 16},
    {"add", "x += ", "", 16},
    {"rot", "x = rotl(x, ", ")", 10},
    {"xorl", "x ^= x << ", "", 10},
    {"xorr", "x ^= x >> ", "", 10},
    {"addl", "x += x << ", "", 10},
    {"subl", "x -= x << ", "", 10},
    {"not", "x = ~x", "", 0},
    {"bswap", "x = bswap(x)", "", 0},
});

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\n")));
  return text.substr(0, text.find_last_not_of(" \t\n") + 1);
}

}  // namespace

Pattern read_pattern(std::string_view text) {
  Pattern pattern;
  int parameters = 0;
  std::size_t steps = 0;
  for (std::size_t at = 0, end = 0; at < text.size(); at = end + 1) {
    end = std::min(text.find_first_of(",\n", at), text.size());
    const std::string_view item = trimmed(text.substr(at, end - at));
    if (item.empty()) continue;
    const auto place = static_cast<Place>(item.data() - text.data());
    if (++steps > max_operations) refuse_operations(place);
    const std::size_t colon = std::min(item.find(':'), item.size());
    const std::string_view name = trimmed(item.substr(0, colon));
    const auto* step = std::find_if(pattern_steps.begin(), pattern_steps.end(),
                                    [&](const PatternStep& known) { return known.name == name; });
    if (step == pattern_steps.end()) {
      refuse(
          place,
          "'{}' is not a step: they are xor, mul, add, rot, not, bswap, xorl, xorr, addl and subl",
          name.substr(0, 40));
    }
    std::string operand;
    if (colon < item.size()) {
      const auto operand_place = static_cast<Place>(place + colon + 1);
      if (step->base == 0) refuse(operand_place, "'{}' takes no operand", name);
      std::string_view digits = trimmed(item.substr(colon + 1));
      if (step->base == 16 && digits.starts_with("0x")) digits.remove_prefix(2);
      const std::string_view allowed = step->base == 16 ? "0123456789abcdefABCDEF" : "0123456789";
      if (digits.empty() || digits.size() > max_width / 4 ||
          digits.find_first_not_of(allowed) != std::string_view::npos) {
        refuse(operand_place, "'{}' takes a {} number", name,
               step->base == 16 ? "hexadecimal" : "decimal");
      }
      const Integer value(std::string(digits), step->base);
      const Width bits = step->base == 16 ? bit_length(value) : value < 32 ? 32 : 64;
      pattern.width = std::max(pattern.width, std::bit_ceil(bits));
      operand = to_hex(value);
    } else if (step->base != 0) {
      operand = fmt::format("p{}", ++parameters);
    }
    pattern.text += fmt::format("{}{}{};", step->before, operand, step->after);
  }
  if (steps == 0) refuse(nowhere, "the pattern has no step");
  return pattern;
}

}  // namespace tfun::lang::reader
