// The method for x -> a x + c, mod 2^w or mod any other number.
#pragma once

#include <array>
#include <cstdint>

#include "core/factor.h"
#include "use/jump/method.h"

namespace tfun::seek {

class AffineMap {
 public:
  AffineMap(const Integer& multiplier, const Integer& increment, const Integer& modulus);

  [[nodiscard]] const Integer& multiplier() const { return multiplier_; }
  [[nodiscard]] const Integer& increment() const { return increment_; }
  [[nodiscard]] const Integer& modulus() const { return modulus_; }
  [[nodiscard]] bool is_permutation() const { return gcd(multiplier_, modulus_) == 1; }
  /// Whether the modulus is a power of two.
  [[nodiscard]] bool is_binary() const { return bits_ != 0; }

  Integer operator()(const Integer& x) const { return reduced(multiplier_ * x + increment_); }
  /// Makes this map itself twice over.
  void square();
  /// The map must be a permutation.
  [[nodiscard]] AffineMap inverse() const;

 private:
  [[nodiscard]] Integer reduced(const Integer& value) const;

  Integer modulus_;
  Width bits_;
  Integer multiplier_;
  Integer increment_;
};

/// The map that a modular program is, if it is shown to be affine mod `modulus`.
std::optional<AffineMap> modular_affine_map(const Program& program, const Integer& modulus);

class AffineMethod final : public Method {
 public:
  explicit AffineMethod(AffineMap map) : map_(std::move(map)) {}

  [[nodiscard]] std::string_view name() const override { return "affine"; }
  State jump(const State& x, const Integer& steps, const Budget& budget) override;
  std::optional<Integer> distance(const State& from, const State& to,
                                  const Budget& budget) override;
  Integer period(const State& seed, const Budget& budget) override;

 private:
  [[nodiscard]] Width longest_tail() const;
  [[nodiscard]] std::optional<Integer> binary_distance(Integer from, const Integer& to,
                                                       const Budget& budget) const;
  std::optional<Integer> modular_distance(const Integer& from, const Integer& to,
                                          const Budget& budget);
  const Factors& multiple_of_periods(const Budget& budget);

  AffineMap map_;
  std::optional<Factors> multiple_;
};

/// The map's powers by 2^k on machine words, for a modulus of 2^64 or a smaller power of two.
class AffinePowers {
 public:
  explicit AffinePowers(const AffineMap& map);

  [[nodiscard]] std::uint64_t advance(std::uint64_t x, std::uint64_t steps) const;

 private:
  std::array<std::uint64_t, 64> multipliers_{};
  std::array<std::uint64_t, 64> increments_{};
  std::uint64_t mask_;
};

}  // namespace tfun::seek
