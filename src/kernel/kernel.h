// A program compiled for evaluation in bulk.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "core/program.h"

namespace tfun::kernel {

/// Takes any program of at most 64 bits that has no free parameter. Inputs are taken mod 2^width.
/// Threads may share one. It is cheap to make: code is generated once enough has been asked of it.
class Kernel {
 public:
  /// `planned` is how many words will be asked for, if that is known.
  explicit Kernel(const Program& program, double planned = 0);

  /// One word to one. The 32-bit forms need a width of at most 32. `in` may be `out`.
  void map(std::span<const std::uint32_t> in, std::span<std::uint32_t> out) const;
  void map(std::span<const std::uint64_t> in, std::span<std::uint64_t> out) const;
  /// out[i] = f(first + i).
  void range(std::uint64_t first, std::span<std::uint32_t> out) const;
  void range(std::uint64_t first, std::span<std::uint64_t> out) const;
  /// Several words: one array of `count` values for each input, and one for each output.
  void map(std::span<const std::uint64_t* const> inputs, std::span<std::uint64_t* const> outputs,
           std::size_t count) const;
  /// Replaces each state by f applied to it `steps` times. The states stay in registers meanwhile.
  void advance(std::span<std::uint32_t> states, std::uint64_t steps) const;
  void advance(std::span<std::uint64_t> states, std::uint64_t steps) const;
  /// The same for n words to n: one array of `count` values for each.
  void advance(std::span<std::uint64_t* const> words, std::size_t count, std::uint64_t steps) const;
  /// The orbit after `x`, serially: out[0] = f(x), out[1] = f(f(x)), …
  void orbit(std::uint64_t x, std::span<std::uint64_t> out) const;
  /// f applied `steps` times.
  [[nodiscard]] std::uint64_t iterate(std::uint64_t x, std::uint64_t steps) const;

 private:
  class Code;
  std::shared_ptr<const Code> code_;
};

/// A Kernel takes about a millisecond for 2^this words. It is from 4 to 22, and depends on the
/// program alone, so it can size the chunks of a job.
Width chunk_bits(const Program& program);

}  // namespace tfun::kernel
