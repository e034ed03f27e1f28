#pragma once

#include <filesystem>

namespace tfun::test {

std::filesystem::path source_dir();
std::filesystem::path binary_dir();
inline std::filesystem::path tfun_command() { return binary_dir() / "tfun"; }

}  // namespace tfun::test
