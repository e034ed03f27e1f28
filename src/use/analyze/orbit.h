// The first states of an orbit, held in memory.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/budget.h"
#include "core/program.h"

namespace tfun::analysis {

class Orbit {
 public:
  /// `count` states from `seed` on, or fewer if the time runs out; always the seed itself.
  Orbit(const Program& program, const Integer& seed, std::size_t count, const Budget& budget);

  [[nodiscard]] Width width() const { return width_; }
  [[nodiscard]] std::size_t size() const { return words_.size() / limbs_; }
  [[nodiscard]] bool bit(std::size_t state, Width index) const {
    return (words_[state * limbs_ + index / 64] >> index % 64 & 1) != 0;
  }
  /// One bit of `count` states, the first of them lowest.
  [[nodiscard]] Integer sequence(Width index, std::size_t first, std::size_t count) const;
  /// How far back the low `bits` of the last state were last seen.
  [[nodiscard]] std::optional<Width> last_return(Width bits) const;

 private:
  Width width_;
  std::size_t limbs_;
  std::vector<std::uint64_t> words_;
};

}  // namespace tfun::analysis
