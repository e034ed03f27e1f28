// A 64-bit digest, for checksums and for telling jobs apart. It guards against accidents only.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "core/program.h"

namespace tfun::kernel {

/// Tables with more entries than 2^this count by their size alone.
inline constexpr Width largest_digested_table = 26;

class Digest {
 public:
  Digest& add(std::uint64_t word);
  Digest& add(std::span<const std::uint64_t> words);
  Digest& add(std::string_view text);
  Digest& add(const Program& program);

  [[nodiscard]] std::uint64_t value() const { return state_; }

 private:
  std::uint64_t state_ = 0;
};

}  // namespace tfun::kernel
