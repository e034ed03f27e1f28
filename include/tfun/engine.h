// A function as a random engine for <random>, which can also seek.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>

#include "tfun/function.h"

namespace tfun {

struct EngineOptions {
  /// Applied to each state, at the state's width. The engine gives its low bits.
  std::optional<Function> output{};
  /// The state's, at most 64. Without an output function it must be that of the engine's Word.
  std::optional<Width> width{};
  /// For each call of discard, back and distance.
  Limits limits{};
};

namespace detail {

/// The part of an Engine that does not depend on its Word.
class EngineCore {
 public:
  EngineCore(const Function& function, std::uint64_t seed, Width bits,
             const EngineOptions& options);

  std::uint64_t next() {
    if (used_ == filled_) refill();
    return values_[used_++];
  }
  [[nodiscard]] std::uint64_t state() const { return states_[used_]; }
  void seed(std::uint64_t state);
  void discard(std::uint64_t steps);
  void back(std::uint64_t steps);
  [[nodiscard]] std::uint64_t distance(const EngineCore& to) const;
  [[nodiscard]] bool has_functions_of(const EngineCore& other) const;

 private:
  void refill();

  static constexpr std::size_t block = 256;
  struct Shared;
  std::shared_ptr<const Shared> shared_;
  /// values_[i] is the output of states_[i + 1].
  std::array<std::uint64_t, block + 1> states_{};
  std::array<std::uint64_t, block> values_{};
  std::size_t used_ = 0;
  std::size_t filled_ = 0;
};

}  // namespace detail

/// Satisfies std::uniform_random_bit_generator. It gives what a Stream does: the first value is
/// that of the state after the seed. Seeking costs what it does in a Jumper, and throws the same.
template <std::unsigned_integral Word>
class Engine {
 public:
  using result_type = Word;

  /// Throws InputError if the values would not have just the bits of Word.
  Engine(const Function& function, std::uint64_t seed, const EngineOptions& options = {})
      : core_(function, seed, std::numeric_limits<Word>::digits, options) {}

  static constexpr Word min() { return 0; }
  static constexpr Word max() { return std::numeric_limits<Word>::max(); }
  Word operator()() { return static_cast<Word>(core_.next()); }

  /// The seed from which an engine would go on as this one will.
  [[nodiscard]] std::uint64_t state() const { return core_.state(); }
  void seed(std::uint64_t state) { core_.seed(state); }
  void discard(std::uint64_t steps) { core_.discard(steps); }
  /// Undoes so many calls. The function must be a permutation.
  void back(std::uint64_t steps = 1) { core_.back(steps); }
  /// The fewest calls that bring this engine to the state of `to`, which has the same functions.
  [[nodiscard]] std::uint64_t distance(const Engine& to) const { return core_.distance(to.core_); }

  friend std::uint64_t operator-(const Engine& to, const Engine& from) { return from.distance(to); }
  friend bool operator==(const Engine& a, const Engine& b) {
    return a.state() == b.state() && a.core_.has_functions_of(b.core_);
  }

 private:
  detail::EngineCore core_;
};

}  // namespace tfun
