// Functions that are given as data, where a text is expected.
#pragma once

#include <optional>
#include <string_view>

#include "tfun/function.h"

namespace tfun {

/// The function in a table's file; nothing if the bytes are no such file. Throws InputError.
std::optional<Function> parse_table_file(std::string_view bytes, const ReadOptions& options);

/// The function in a list of values; nothing if the text is more, or other, than a list. For a
/// text that is no code. Throws InputError.
std::optional<Function> parse_value_list(std::string_view bytes, const ReadOptions& options);

}  // namespace tfun
