// Trial division, then Pollard's rho with Brent's cycle search: x -> x^e + c falls into a cycle
// mod a prime factor p after about sqrt(p / gcd(e, p - 1)) steps, which a gcd with n reveals.
//
// 2^n - 1 is the product of the cyclotomic values Phi_d(2) over the divisors d of n. Each is far
// smaller, and its primes (but one, which divides d) are 1 mod d: so e = 2d suits them.
#include "core/factor.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

namespace tfun {
namespace {

constexpr unsigned long trial_division_bound = 1024;

/// Divisors of the Fermat numbers F7, F8 and F9, which rho does not find in time. Generators of
/// 256, 512 and 1024 bits need them. They are only tried, so a wrong one would do no harm.
constexpr std::array fermat_divisors{"59649589127497217", "1238926361552897",
                                     "7455602825647884208337395736200454918783366342657"};

/// A divisor of the odd composite `n` other than 1; n itself if this `c` is unlucky.
Integer rho_divisor(const Integer& n, unsigned long exponent, unsigned long c,
                    const Budget& budget) {
  const auto advance = [&](Integer& x) {
    if (exponent == 2) {
      x *= x;
      x %= n;
    } else {
      mpz_powm_ui(x.get_mpz_t(), x.get_mpz_t(), exponent, n.get_mpz_t());
    }
    x += c;
  };
  const std::string task = fmt::format("factoring a number of {} bits", bit_length(n));
  // One gcd serves a whole batch of differences, multiplied together.
  constexpr std::uint64_t batch = 64;
  Integer hare = 3;
  Integer difference;
  for (std::uint64_t lap = batch;; lap *= 2) {
    const Integer tortoise = hare;
    for (std::uint64_t done = 0; done < lap; done += batch) {
      budget.enforce(task);
      Integer again = hare;
      Integer gathered = 1;
      for (std::uint64_t i = 0; i < batch; ++i) {
        advance(hare);
        difference = hare - tortoise;
        gathered *= difference;
        gathered %= n;
      }
      if (gcd(gathered, n) == 1) continue;
      while (true) {
        advance(again);
        Integer divisor = gcd(again - tortoise, n);
        if (divisor != 1) return divisor;
      }
    }
  }
}

/// The b of n = b^k, for the least k > 1; n if there is none. Rho is slow on a prime's square.
Integer root_of_power(const Integer& n) {
  if (mpz_perfect_power_p(n.get_mpz_t()) == 0) return n;
  Integer root;
  for (unsigned long k = 2; mpz_root(root.get_mpz_t(), n.get_mpz_t(), k) == 0;) ++k;
  return root;
}

void remove_prime(Integer& n, const Integer& prime, Factors& into) {
  const auto times = mpz_remove(n.get_mpz_t(), n.get_mpz_t(), prime.get_mpz_t());
  if (times > 0) into[prime] += static_cast<Width>(times);
}

void add_factors(Integer n, unsigned long exponent, Factors& into, const Budget& budget) {
  for (unsigned long p = 2; p < trial_division_bound && n > 1; p += 1 + p % 2) {
    if (mpz_divisible_ui_p(n.get_mpz_t(), p) != 0) remove_prime(n, p, into);
  }
  while (n > 1) {
    Integer part = n;
    for (unsigned long c = 1; !is_prime(part); ++c) {
      const Integer root = root_of_power(part);
      part = root != part ? root : rho_divisor(part, exponent, c, budget);
    }
    remove_prime(n, part, into);
  }
}

/// Numbers whose product is `value`, which is Phi_d(2).
std::vector<Integer> known_parts(Integer value, Width d) {
  std::vector<Integer> parts;
  const auto split_off = [&](const Integer& candidate) {
    parts.emplace_back(gcd(value, candidate));
    value /= parts.back();
  };
  // Aurifeuille: 2^(4k+2) + 1 = (2^(2k+1) - 2^(k+1) + 1) (2^(2k+1) + 2^(k+1) + 1).
  if (d % 8 == 4) split_off(power_of_two(d / 4) + power_of_two(d / 8 + 1) + 1);
  if (d % 256 == 0) {
    for (const char* digits : fermat_divisors) split_off(Integer(digits));
  }
  parts.push_back(value);
  return parts;
}

}  // namespace

bool is_prime(const Integer& n) { return n > 1 && mpz_probab_prime_p(n.get_mpz_t(), 25) != 0; }

Factors factor(const Integer& n, const Budget& budget) {
  if (n < 1) throw std::logic_error("only a positive number has factors");
  Factors factors;
  add_factors(n, 2, factors, budget);
  return factors;
}

Factors factor_mersenne(Width n, const Budget& budget) {
  Factors factors;
  std::map<Width, Integer> cyclotomic;
  for (Width d = 1; d <= n; ++d) {
    if (n % d != 0) continue;
    Integer value = mask(d);
    for (const auto& [smaller, its_value] : cyclotomic) {
      if (d % smaller == 0) value /= its_value;
    }
    cyclotomic[d] = value;
    for (const Integer& part : known_parts(value, d)) add_factors(part, 2UL * d, factors, budget);
  }
  return factors;
}

Integer product(const Factors& factors) {
  Integer result = 1;
  Integer power;
  for (const auto& [prime, exponent] : factors) {
    mpz_pow_ui(power.get_mpz_t(), prime.get_mpz_t(), exponent);
    result *= power;
  }
  return result;
}

void raise_to_multiple(Factors& into, const Factors& other) {
  for (const auto& [prime, exponent] : other) into[prime] = std::max(into[prime], exponent);
}

Integer least_period(const Factors& multiple, const std::function<bool(const Integer&)>& returns) {
  Integer period = product(multiple);
  for (const auto& [prime, exponent] : multiple) {
    // Bisect for how often the prime can be taken out.
    Width can = 0;
    for (Width cannot = exponent + 1; cannot - can > 1;) {
      const Width middle = (can + cannot) / 2;
      (returns(period / product({{prime, middle}})) ? can : cannot) = middle;
    }
    period /= product({{prime, can}});
  }
  return period;
}

}  // namespace tfun
