// Text to Program.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/program.h"
#include "tfun/function.h"

namespace tfun::lang {

inline constexpr std::size_t max_text_bytes = std::size_t{16} << 20;
inline constexpr std::size_t max_nesting = 10'000;

struct Reading {
  /// At the width asked for, or else the one that the text implies. At all_widths it has been
  /// through as_t_function.
  Program program;
  std::string read_as;
  std::vector<std::string> hints;
};

/// `bytes` as people save them. Throws InputError.
Reading read(std::string_view bytes, const ReadOptions& options);

/// UTF-8 with plain newlines and spaces, from UTF-8, UTF-16, UTF-32 or Latin-1, with or without a
/// byte-order mark. Throws InputError for bytes that are no text.
std::string decode(std::string_view bytes);

}  // namespace tfun::lang
