// Pohlig and Hellman's method: raising both sides to order / (m q), where n is known mod m, leaves
// one more digit of n to be found in a group of prime order q. There, Shanks's baby and giant steps
// meet after about 2 sqrt(q) products.
#include "use/jump/logarithm.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

namespace tfun::seek {
namespace {

/// What a baby step takes in the hash table.
constexpr std::uint64_t bytes_a_baby = 48;
constexpr std::uint64_t max_babies = std::uint64_t{1} << 22;

class Logarithms {
 public:
  Logarithms(const Multiply& multiply, const Integer& order, const Budget& budget)
      : multiply_(multiply),
        budget_(budget),
        task_(fmt::format("the distance is a discrete logarithm in a group whose order has {} "
                          "bits, and the search for it",
                          bit_length(order))) {}

  [[nodiscard]] Integer power(const Integer& base, const Integer& exponent) const {
    Integer result = 1;
    for (Width k = bit_length(exponent); k-- > 0;) {
      budget_.enforce(task_);
      result = multiply_(result, result);
      if (bit_at(exponent, k)) result = multiply_(result, base);
    }
    return result;
  }

  /// `base` has the prime order `order`. The table grows by rounds, so a small answer comes soon.
  [[nodiscard]] std::optional<Integer> in_prime_order(const Integer& base, const Integer& target,
                                                      const Integer& order) const {
    const std::uint64_t most = std::min(max_babies, 1 + budget_.memory() / bytes_a_baby);
    std::unordered_multimap<std::uint64_t, std::uint64_t> babies;
    Integer baby = 1;
    Integer searched;
    while (searched < order) {
      const std::uint64_t count = std::min<std::uint64_t>(most, 2 + 2 * babies.size());
      for (std::uint64_t i = babies.size(); i < count; ++i, baby = multiply_(baby, base)) {
        if (i % 256 == 0) budget_.enforce(task_);
        babies.emplace(key(baby), i);
      }
      const Integer back = power(base, order - count % order);
      Integer giant = multiply_(target, power(base, order - searched));
      for (std::uint64_t i = 0; i < count && searched < order; ++i, searched += count) {
        if (i % 256 == 0) budget_.enforce(task_);
        for (auto [match, end] = babies.equal_range(key(giant)); match != end; ++match) {
          if (power(base, match->second) == giant)
            return Integer((searched + match->second) % order);
        }
        giant = multiply_(giant, back);
      }
    }
    return std::nullopt;
  }

 private:
  static std::uint64_t key(const Integer& element) {
    constexpr unsigned long largest_64_bit_prime = ~0UL - 58;
    return mpz_fdiv_ui(element.get_mpz_t(), largest_64_bit_prime);
  }

  const Multiply& multiply_;
  const Budget& budget_;
  std::string task_;
};

}  // namespace

std::optional<Integer> logarithm(const Integer& base, const Integer& target, const Integer& order,
                                 const Factors& primes, const Multiply& multiply,
                                 const Budget& budget) {
  const Logarithms ring(multiply, order, budget);
  if (ring.power(target, order) != 1) return std::nullopt;
  Integer found;
  Integer known_modulo = 1;
  for (const auto& entry : primes) {
    const Integer& prime = entry.first;
    if (order % prime != 0) continue;
    const Integer generator = ring.power(base, order / prime);
    while (order % (known_modulo * prime) == 0) {
      const Integer rest = multiply(target, ring.power(base, order - found));
      const std::optional<Integer> digit =
          ring.in_prime_order(generator, ring.power(rest, order / (known_modulo * prime)), prime);
      if (!digit) return std::nullopt;
      found += *digit * known_modulo;
      known_modulo *= prime;
    }
  }
  if (ring.power(base, found) != target) return std::nullopt;
  return found;
}

}  // namespace tfun::seek
