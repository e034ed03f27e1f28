// Newton's formula: the n-th term is the sum of C(n, k) times the k-th difference at 0. The twos in
// k! are fewer than k, so each difference can be divided by k! beforehand. The quotient's top bits
// are then unknown, but it is multiplied by k consecutive numbers, which have as many twos.
#include "use/jump/newton.h"

#include <bit>
#include <utility>

namespace tfun::seek {
namespace {

constexpr std::string_view interpolating = "interpolating the orbit";

void keep_low(Integer& value, Width bits) {
  mpz_fdiv_r_2exp(value.get_mpz_t(), value.get_mpz_t(), bits);
}

}  // namespace

Newton::Newton(std::vector<Integer> values, Width bits, const Budget& budget)
    : coefficients_(std::move(values)), bits_(bits) {
  std::vector<Integer>& c = coefficients_;
  for (std::size_t k = 1; k < c.size(); ++k) {
    budget.enforce(interpolating);
    for (std::size_t i = c.size() - 1; i >= k; --i) c[i] -= c[i - 1];
    keep_low(c[k], bits);
  }
  while (c.size() > 1 && c.back() == 0) c.pop_back();

  Integer odd_factorial = 1;
  for (std::size_t k = 1; k < c.size(); ++k) {
    odd_factorial *= k >> std::countr_zero(k);
    keep_low(odd_factorial, bits);
  }
  Integer inverse = odd_inverse(odd_factorial, bits);
  for (std::size_t k = c.size() - 1; k > 0; --k) {
    if (k % 64 == 0) budget.enforce(interpolating);
    c[k] = low_bits((c[k] >> (k - std::popcount(k))) * inverse, bits);
    inverse *= k >> std::countr_zero(k);
    keep_low(inverse, bits);
  }
}

Integer Newton::at(const Integer& n, const Budget& budget) const {
  Integer factor = signed_bits(n, bits_) - coefficients_.size();
  Integer sum;
  for (std::size_t k = coefficients_.size(); k-- > 0;) {
    if (k % 64 == 63) budget.enforce(interpolating);
    sum *= ++factor;
    sum += coefficients_[k];
    keep_low(sum, bits_);
  }
  return sum;
}

}  // namespace tfun::seek
