// A T-function's van der Put coefficients, packed.
//
// f(x) is f(0) plus, for each bit i that is set in x, the step 2^i b_m with m = x mod 2^(i+1).
// (So the entry for m = 1 is B_1 - B_0.) Level i needs only width - i bits an entry, which comes to
// 2 bits an entry in all. The entries that one x needs from neighbouring levels depend on the same
// low bits of x, so they are put side by side in one record, which a single load fetches: the top
// four levels, which are 81% of the table, cost one cache miss between them.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "series/stored.h"

namespace tfun::expansion {

/// The levels from `first` up, for each residue mod 2^first. A record has 2^k entries for level
/// first + k, lowest level first.
struct Group {
  Width first = 0;
  Width levels = 0;
  /// Of an entry on level `first`. Each level above has one fewer.
  Width entry_bits = 0;
  /// Even, so that a record starts at most 6 bits into a byte.
  Width record_bits = 0;
  /// Where its records start, in bytes.
  std::size_t offset = 0;

  [[nodiscard]] std::uint64_t records() const { return std::uint64_t{1} << first; }
  /// The bit of a record at which entry `t` of level first + k starts.
  [[nodiscard]] constexpr Width position(Width k, Width t) const {
    Width start = t * (entry_bits - k);
    for (Width below = 0; below < k; ++below) start += (entry_bits - below) << below;
    return start;
  }
  /// A record in which each entry of level first + k is 1.
  [[nodiscard]] std::uint64_t ones(Width k) const;
};

class Packed {
 public:
  /// The function 0.
  explicit Packed(Width width);
  /// Nothing if the values are no T-function.
  static std::optional<Packed> from_values(const Source& source, Width width, const Budget& budget);
  /// `content` has bytes_for(width) bytes.
  static Packed from_content(std::string_view content, Width width);
  static std::uint64_t bytes_for(Width width);

  [[nodiscard]] Width width() const { return width_; }
  /// Lowest first.
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  /// f(0) in four bytes, and then the groups. Eight bytes past its end can be read.
  [[nodiscard]] std::string_view content() const;

  [[nodiscard]] std::uint32_t start() const;
  void set_start(std::uint32_t value);
  [[nodiscard]] std::uint64_t record(const Group& group, std::uint64_t residue) const;
  /// XORs records into those from `first` on, a multiple of 4, and touches no other's bytes.
  void toggle(const Group& group, std::uint64_t first, ConstRow records);

  /// What a group's levels add to f(x).
  [[nodiscard]] std::uint32_t steps(const Group& group, std::uint32_t x) const;
  [[nodiscard]] Survey survey() const;

 private:
  [[nodiscard]] Integer first_even_entry(const Group& group, Width k) const;

  Width width_;
  std::vector<Group> groups_;
  std::vector<unsigned char> bytes_;
};

StoredPointer dense_table(Packed packed);

/// Knapsack evaluation in SIMD lanes: `low` holds f below a power of two, and `groups` are those
/// above it. Returns how many of the inputs it has done, which is all but the last few.
std::size_t knapsack(const Packed& packed, ConstRow low, std::span<const Group> groups, ConstRow in,
                     Row out);

}  // namespace tfun::expansion
