// Twice a x + c is a^2 x + (a + 1) c, so a jump costs one squaring for each bit of its length.
//
// Modulo the primes that divide a, the map reaches a fixed point within as many steps as the
// modulus has bits; modulo the others it is a permutation. On its cycle, n steps add
// (1 + a + … + a^(n-1)) d to x, where d is what one step adds. So the period divides p^k (p - 1)
// for a prime power p^k, and a distance is a discrete logarithm. Mod 2^w it is an easy one: each
// squaring leaves more low bits alone, so the distance's bits can be read off from the lowest up.
#include "use/jump/affine.h"

#include <bit>

#include "use/jump/logarithm.h"

namespace tfun::seek {
namespace {

constexpr std::string_view squaring = "squaring the affine map";

}  // namespace

AffineMap::AffineMap(const Integer& multiplier, const Integer& increment, const Integer& modulus)
    : modulus_(modulus),
      bits_(mpz_popcount(modulus.get_mpz_t()) == 1 ? trailing_zeros(modulus) : 0),
      multiplier_(reduced(multiplier)),
      increment_(reduced(increment)) {}

Integer AffineMap::reduced(const Integer& value) const {
  return is_binary() ? low_bits(value, bits_) : modular::reduced(value, modulus_);
}

void AffineMap::square() {
  increment_ = (*this)(increment_);
  multiplier_ = reduced(multiplier_ * multiplier_);
}

AffineMap AffineMap::inverse() const {
  const Integer undo = modular::inverse(multiplier_, modulus_);
  return {undo, -undo * increment_, modulus_};
}

std::optional<AffineMap> modular_affine_map(const Program& program, const Integer& modulus) {
  std::optional<modular::Terms> terms = modular::few_terms(program, modulus);
  if (!terms || terms->upper_bound(1) != terms->end()) return std::nullopt;
  return AffineMap((*terms)[1], (*terms)[0], modulus);
}

State AffineMethod::jump(const State& x, const Integer& steps, const Budget& budget) {
  AffineMap power = steps < 0 ? map_.inverse() : map_;
  const Integer count = abs(steps);
  Integer state = x[0];
  for (Width k = 0; k < bit_length(count); ++k, power.square()) {
    if (k % 16 == 15) budget.enforce(squaring);
    if (power.multiplier() == 1) {
      return {(state + (count >> k) * power.increment()) % map_.modulus()};
    }
    if (bit_at(count, k)) state = power(state);
  }
  return {state};
}

Width AffineMethod::longest_tail() const {
  return map_.is_permutation() ? 0 : bit_length(map_.modulus());
}

const Factors& AffineMethod::multiple_of_periods(const Budget& budget) {
  if (!multiple_) {
    const Factors primes = factor(map_.modulus(), budget);
    Factors multiple = primes;
    for (const auto& entry : primes) raise_to_multiple(multiple, factor(entry.first - 1, budget));
    multiple_ = std::move(multiple);
  }
  return *multiple_;
}

Integer AffineMethod::period(const State& seed, const Budget& budget) {
  const State start = jump(seed, longest_tail(), budget);
  if (map_.is_binary()) {
    if (map_(start[0]) == start[0]) return 1;
    // From two steps on, the multiplier is 1 mod 4, and each squaring fixes just one more bit.
    const Integer change = map_(map_(start[0])) - start[0];
    return change == 0 ? Integer(2) : Integer(2 * map_.modulus() >> trailing_zeros(change));
  }
  return least_period(multiple_of_periods(budget),
                      [&](const Integer& steps) { return jump(start, steps, budget) == start; });
}

std::optional<Integer> AffineMethod::distance(const State& from, const State& to,
                                              const Budget& budget) {
  const Width tail = longest_tail();
  Integer start = from[0];
  for (Width steps = 1; steps <= tail; ++steps) {
    budget.enforce("walking to the cycle");
    start = map_(start);
    if (start == to[0]) return steps;
  }
  if (map_(start) == start) return std::nullopt;
  std::optional<Integer> steps = map_.is_binary() ? binary_distance(start, to[0], budget)
                                                  : modular_distance(start, to[0], budget);
  if (steps) *steps += tail;
  return steps;
}

std::optional<Integer> AffineMethod::binary_distance(Integer from, const Integer& to,
                                                     const Budget& budget) const {
  Integer steps;
  AffineMap power = map_;
  for (Width k = 0; from != to; ++k, power.square()) {
    if (k % 16 == 15) budget.enforce(squaring);
    Integer next = power(from);
    const Width wrong = trailing_zeros(to - from);
    if (next == from || wrong < trailing_zeros(next - from)) return std::nullopt;
    if (wrong > trailing_zeros(next - from)) continue;
    from = std::move(next);
    mpz_setbit(steps.get_mpz_t(), k);
  }
  return steps;
}

std::optional<Integer> AffineMethod::modular_distance(const Integer& from, const Integer& to,
                                                      const Budget& budget) {
  const Integer change = map_(from) - from;
  const Integer common = gcd(change, map_.modulus());
  if ((to - from) % common != 0) return std::nullopt;
  // Solve 1 + a + … + a^(n-1) = sum mod m, times a - 1. Adding m to a keeps that from being 0.
  const Integer m = map_.modulus() / common;
  const Integer sum = (to - from) / common * modular::inverse(change / common, m);
  const Integer a = map_.multiplier() % m + m;
  const Integer ring = (a - 1) * m;
  return logarithm(
      a % ring, modular::reduced(1 + (a - 1) * sum, ring), period({from}, budget),
      multiple_of_periods(budget),
      [&](const Integer& x, const Integer& y) -> Integer { return x * y % ring; }, budget);
}

AffinePowers::AffinePowers(const AffineMap& map) : mask_(low64(map.modulus() - 1)) {
  multipliers_[0] = low64(map.multiplier());
  increments_[0] = low64(map.increment());
  for (std::size_t k = 1; k < multipliers_.size(); ++k) {
    multipliers_[k] = multipliers_[k - 1] * multipliers_[k - 1];
    increments_[k] = (multipliers_[k - 1] + 1) * increments_[k - 1];
  }
}

std::uint64_t AffinePowers::advance(std::uint64_t x, std::uint64_t steps) const {
  for (; steps != 0; steps &= steps - 1) {
    const int k = std::countr_zero(steps);
    x = multipliers_[k] * x + increments_[k];
  }
  return x & mask_;
}

}  // namespace tfun::seek
