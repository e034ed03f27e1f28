// What is known of a T-function level by level, perhaps for ever.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/word.h"

namespace tfun::prove::descent {

enum class Truth : std::uint8_t { no, yes, undecided };

constexpr Truth truth(bool value) { return value ? Truth::yes : Truth::no; }

struct Level {
  /// The output's bit flips with the input's, whatever the lower bits are.
  Truth flips = Truth::undecided;
  /// The output's bit i is set at an odd number of the x < 2^i. This is only meant where the
  /// function is bijective up to and with this level.
  Truth odd = Truth::undecided;
};

/// A place where a bit does not flip: at `level`, for every input that is `x` mod 2^bits.
struct Stuck {
  Width level = 0;
  Integer x{};
  Width bits = 0;
};

/// No search for a repetition goes on past this level.
inline constexpr Width last_level = 4 * max_width;

struct Profile {
  std::vector<Level> levels{};
  /// If not 0, the last `period` levels repeat for ever. Otherwise the rest is undecided.
  Width period = 0;
  /// The lowest level that is known not to flip.
  std::optional<Stuck> stuck{};

  [[nodiscard]] Level at(Width level) const;
  /// The lowest level at which `field` is not a yes; nothing if it is at every level below
  /// `width`, which may be all_widths.
  [[nodiscard]] std::optional<Width> first_not_yes(Truth Level::*field, Width width) const;
};

/// Two profiles of one function, each filling the other's gaps.
Profile merged(const Profile& a, const Profile& b);
/// Of one function after another: both must flip, and their parities add up, as the signs of
/// permutations do. `stuck` is left to the caller.
Profile composed(const Profile& first, const Profile& second);

}  // namespace tfun::prove::descent
