// The method for functions that are affine over GF(2): xorshifts, LFSRs, xoshiro's state.
#pragma once

#include <optional>
#include <vector>

#include "core/bit_polynomial.h"
#include "prove/affine.h"
#include "use/jump/method.h"

namespace tfun::seek {

class Gf2Method final : public Method {
 public:
  /// `width` is that of each word.
  Gf2Method(prove::AffineMap map, Width width) : map_(std::move(map)), width_(width) {}

  [[nodiscard]] std::string_view name() const override { return "gf2"; }
  State jump(const State& x, const Integer& steps, const Budget& budget) override;
  std::optional<Integer> distance(const State& from, const State& to,
                                  const Budget& budget) override;
  Integer period(const State& seed, const Budget& budget) override;

 private:
  /// An orbit up to its first state that is a sum of earlier ones.
  struct Recurrence {
    std::vector<Integer> states;
    BitSpan span;
    /// Which states, that one included, sum to 0.
    Integer polynomial;
  };

  const Recurrence& recurrence_from(const State& seed, const Budget& budget);
  [[nodiscard]] Integer extended(const Integer& state) const;

  prove::AffineMap map_;
  Width width_;
  std::optional<Recurrence> last_;
};

}  // namespace tfun::seek
