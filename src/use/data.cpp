#include "use/data.h"

#include <fmt/core.h>

#include <string>

#include "lang/read.h"
#include "series/list/list.h"
#include "tfun/table.h"

namespace tfun {
namespace {

Function data_as_asked(const Function& function, const ReadOptions& options) {
  if (options.prime != 0 || options.modulus != 0) {
    throw InputError(
        "a table holds a function on binary words, and cannot be read modulo a number");
  }
  return function.at(options.width);
}

/// Spares a long function the cost of being tried as a list.
bool is_long_code(std::string_view text) {
  constexpr std::size_t sample = 4096;
  if (text.size() < 64 * sample) return false;
  const std::string_view end = text.substr(text.size() - sample);
  for (const std::string_view code : {"^", "+=", "*=", ">>", "<<", "return", "x * "}) {
    if (end.find(code) != std::string_view::npos) return true;
  }
  return false;
}

}  // namespace

std::optional<Function> parse_table_file(std::string_view bytes, const ReadOptions& options) {
  if (!Table::is_file(bytes)) return std::nullopt;
  return data_as_asked(Table::from_bytes(bytes).function(), options);
}

std::optional<Function> parse_value_list(std::string_view bytes, const ReadOptions& options) {
  if (options.notation != Notation::code || bytes.size() > lang::max_text_bytes)
    return std::nullopt;
  std::string text = lang::decode(bytes);
  if (is_long_code(text) || !expansion::is_only_a_list(text)) return std::nullopt;
  const auto list = expansion::read_value_list(std::move(text), {.width = options.width});
  const Function table = Table::from_values(list.numbers).function();
  return data_as_asked({table.written(), fmt::format("the list of {}", list.read_as)}, options);
}

}  // namespace tfun
