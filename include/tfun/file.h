// Files, read and written whole. Both throw an InputError that names the file and the cause.
#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <string>
#include <string_view>

namespace tfun {

/// Stops after `most` bytes, so that a caller can refuse an endless input.
std::string read_file(const std::filesystem::path& file,
                      std::uint64_t most = std::numeric_limits<std::uint64_t>::max());

/// Writes beside `file` and renames, so that a reader sees the old content or the new, never a
/// part. A device or a pipe is written directly.
void write_file(const std::filesystem::path& file, std::string_view content);

}  // namespace tfun
