// Seeking along an orbit: the state any number of steps away, and the steps between two states.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "tfun/function.h"

namespace tfun {

struct JumpOptions {
  std::optional<Width> width{};
  Limits limits{};
};

/// The iterates of one function from n words to n. It keeps the powers that it has computed, so
/// later calls cost far less than the first. Copies share them, and threads may share one.
///
/// Each call has the limits to itself, and throws OutOfBudget, saying why, if there is no short cut
/// and the walk is too long. States are taken mod 2^width, or mod the function's modulus.
class Jumper {
 public:
  explicit Jumper(const Function& function, const JumpOptions& options = {});

  /// At the width in use.
  [[nodiscard]] const Function& function() const;
  /// "affine", "gf2", "interpolation", or "walk" where no short cut is known.
  [[nodiscard]] std::string_view method() const;

  /// The state `steps` after `x`; before it if `steps` is negative, which needs a permutation.
  [[nodiscard]] Integer jump(const Integer& x, const Integer& steps) const;
  /// The fewest steps from `from` to `to`. Throws NoAnswer if the orbit never gets there.
  [[nodiscard]] Integer distance(const Integer& from, const Integer& to) const;
  /// The length of the cycle that the orbit of `seed` is on, or runs into.
  [[nodiscard]] Integer period(const Integer& seed) const;

  // The same for a state of several words.
  [[nodiscard]] std::vector<Integer> jump(std::span<const Integer> x, const Integer& steps) const;
  [[nodiscard]] Integer distance(std::span<const Integer> from, std::span<const Integer> to) const;
  [[nodiscard]] Integer period(std::span<const Integer> seed) const;

  /// jump() for one word of at most 64 bits, without big integers where it can be.
  [[nodiscard]] std::uint64_t advance(std::uint64_t x, std::uint64_t steps) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

// For a single question.
Integer jump(const Function& function, const Integer& x, const Integer& steps,
             const JumpOptions& options = {});
Integer distance(const Function& function, const Integer& from, const Integer& to,
                 const JumpOptions& options = {});
Integer period(const Function& function, const Integer& seed, const JumpOptions& options = {});

}  // namespace tfun
