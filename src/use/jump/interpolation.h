// The method for polynomials, and for functions that are power series piece by piece.
#pragma once

#include <optional>

#include "use/jump/orbit.h"

namespace tfun::seek {

class Interpolation final : public Method {
 public:
  /// Whether the pieces are large enough to be of any use.
  static bool suits(const Pieces& pieces, Width width);

  Interpolation(const Function& function, const Pieces& pieces);

  [[nodiscard]] std::string_view name() const override { return "interpolation"; }
  State jump(const State& x, const Integer& steps, const Budget& budget) override;
  std::optional<Integer> distance(const State& from, const State& to,
                                  const Budget& budget) override;
  Integer period(const State& seed, const Budget& budget) override;

 private:
  /// Null if the orbit contracts. One word is then on a short cycle within a lap for each bit.
  const Orbit* orbit_of(const State& seed, const Budget& budget);

  Pieces pieces_;
  Walker walker_;
  /// The most steps that a lap can have.
  Integer balls_;
  std::optional<Orbit> last_orbit_;
};

}  // namespace tfun::seek
