// Where a stream's values come from. Each kind of generator has its own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <mutex>

#include "tfun/jump.h"
#include "use/stream/generator.h"

namespace tfun::streams {

/// A generator, with what all of its sources share.
class Plan {
 public:
  Plan(const Function& state_function, const StreamOptions& options)
      : generator(state_function, options), budget(options.limits, Budget::Work::long_by_name) {}

  /// Made when it is first needed.
  [[nodiscard]] const Jumper& jumper() const;
  /// The fewest steps that are worth a jump(); 0 if the function has no quick one.
  [[nodiscard]] std::uint64_t steps_worth_a_jump() const;
  [[nodiscard]] seek::State jump(const seek::State& state, std::uint64_t steps) const;

  const Generator generator;
  const Budget budget;

 private:
  mutable std::once_flag jumper_once_;
  mutable std::optional<Jumper> jumper_;
};

class Source {
 public:
  Source() = default;
  Source(const Source&) = default;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  /// Told that so many steps are about to be asked for, in case it pays to get ready.
  virtual void expect(std::uint64_t /*steps*/) {}
  /// Takes `steps`, and writes each value in `slot` bytes, the lowest first.
  virtual void write(std::byte* out, std::size_t steps, std::size_t slot) = 0;
  /// The fewest steps that are worth a thread of their own; 0 if ahead() would have to walk.
  [[nodiscard]] virtual std::uint64_t least_share() const = 0;
  /// A source that is so many steps further on. Threads may call it at once.
  [[nodiscard]] virtual std::unique_ptr<Source> ahead(std::uint64_t steps) const = 0;
};

/// Writes each value in `slot` bytes, at most 8.
template <class Word, std::size_t size = 1>
void pack(std::span<const Word> values, std::byte* out, std::size_t slot) {
  if (slot == sizeof(Word)) {
    std::memcpy(out, values.data(), values.size_bytes());
    return;
  }
  if constexpr (size < sizeof(std::uint64_t)) {
    if (slot > size) return pack<Word, size + 1>(values, out, slot);
  }
  for (const std::uint64_t value : values) {
    std::memcpy(out, &value, size);
    out += size;
  }
}

/// The plan must outlive the source. The first needs Generator::is_one_word().
std::unique_ptr<Source> word_source(const Plan& plan, std::uint64_t seed);
std::unique_ptr<Source> wide_source(const Plan& plan, const seek::State& seed);
/// One that goes on from `taken` steps after `seed`; null unless the state function is GF(2)-affine
/// on several machine words. It takes some milliseconds to set up.
std::unique_ptr<Source> lane_source(const Plan& plan, const seek::State& seed, std::uint64_t taken);

}  // namespace tfun::streams
