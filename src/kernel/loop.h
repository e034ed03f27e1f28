// A tape, ready to run.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "kernel/tape.h"
#include "kernel/target.h"

namespace tfun::kernel {

/// Every Loop's lanes() divides this.
inline constexpr std::size_t max_lanes = 256;

/// Immutable: threads may share one.
class Loop {
 public:
  Loop() = default;
  Loop(const Loop&) = delete;
  Loop& operator=(const Loop&) = delete;
  virtual ~Loop() = default;

  [[nodiscard]] virtual std::size_t lanes() const = 0;
  /// Makes one pass or more. Each moves on by lanes() words in every stream, and reads before it
  /// writes. `states` holds lanes() words of the first state, then of the second, and so on.
  virtual void run(const void* const* loads, void* const* stores, void* states,
                   std::uint64_t passes) const = 0;
};

/// Runs the tape an instruction at a time over blocks of lanes, with Highway.
std::unique_ptr<Loop> interpreted_loop(Tape tape);

// These two generate machine code. They return null for a tape that is too long or reads a large
// table, and where the system allows no new code.

std::unique_ptr<Loop> vector_loop(const Tape& tape, Simd simd);
/// One lane, for a tape with one state and no loads. Its words in memory have 64 bits.
std::unique_ptr<Loop> scalar_loop(const Tape& tape);

/// The widest vector.
struct alignas(64) Line {
  std::array<std::uint64_t, 8> words;
};

/// A tape's constants, each in all lanes of a Line.
class Constants {
 public:
  Constants(const Tape& tape, std::size_t lane_count);

  [[nodiscard]] const Line* data() const { return lines_.data(); }
  [[nodiscard]] std::uint32_t line_of(Ref constant) const { return line_of_[constant]; }

 private:
  std::vector<Line> lines_;
  std::vector<std::uint32_t> line_of_;
};

/// Copies words between arrays of one length, cutting or extending each.
void convert(std::span<const std::uint32_t> from, std::span<std::uint64_t> to);
void convert(std::span<const std::uint64_t> from, std::span<std::uint32_t> to);

}  // namespace tfun::kernel
