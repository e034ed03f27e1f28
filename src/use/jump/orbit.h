// One orbit of a piecewise power series, in closed form.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "use/jump/newton.h"
#include "use/jump/pieces.h"
#include "use/jump/walk.h"

namespace tfun::seek {

/// The radius of the balls on which an Orbit works. It needs a width of two bits more.
Width working_radius(const Pieces& pieces);

/// How many terms the orbit's polynomial has at most, for 2^doublings times the stride.
std::size_t term_count(Width width, Width radius, Width doublings);

class Orbit {
 public:
  /// Nothing if the function contracts along this orbit. `walker` must outlive the result.
  static std::optional<Orbit> find(Walker& walker, const Pieces& pieces, const State& seed,
                                   const Budget& budget);

  [[nodiscard]] const State& seed() const { return seed_; }
  /// After so many steps the orbit is on its cycle; 0 for a permutation.
  [[nodiscard]] std::uint64_t tail() const { return tail_; }
  /// After the tail, the states at this distance from each other are a polynomial's values.
  [[nodiscard]] std::uint64_t stride() const { return lap_steps_ * laps_; }

  /// The state so many steps after the end of the tail.
  [[nodiscard]] State at(const Integer& steps, const Budget& budget) const;
  [[nodiscard]] Integer period(const Budget& budget) const;
  /// The fewest steps from the end of the tail to `target`.
  [[nodiscard]] std::optional<Integer> steps_to(const State& target, const Budget& budget) const;

 private:
  Orbit(Walker& walker, const Pieces& pieces, const State& seed, const Budget& budget);

  void interpolate_lap(Width loss, const Budget& budget);
  void lap(State& state, const Budget& budget) const;
  bool find_stride(const Budget& budget);
  void interpolate_strides(const Budget& budget);
  [[nodiscard]] State after_strides(const Integer& count, const Budget& budget) const;
  [[nodiscard]] std::optional<Integer> strides_to(const State& target, const Budget& budget) const;

  Walker* walker_;
  Width width_;
  Width radius_;
  State seed_;
  std::uint64_t tail_ = 0;
  /// The state at the end of the tail.
  State start_;
  /// A lap takes the ball of start_ to itself.
  std::uint64_t lap_steps_ = 0;
  std::optional<Newton> lap_polynomial_;
  /// Laps in a stride.
  std::uint64_t laps_ = 0;
  /// For each word, its value after n strides.
  std::vector<Newton> polynomials_;
  /// A stride leaves the low fixed_bits_ of every word alone, and flips the next in this word.
  std::size_t leading_word_ = 0;
  Width fixed_bits_ = 0;
};

}  // namespace tfun::seek
