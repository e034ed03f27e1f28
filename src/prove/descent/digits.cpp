#include "prove/descent/digits.h"

#include <algorithm>
#include <numeric>

namespace tfun::prove::descent {
namespace {

/// The order of 2 modulo an odd number, or 0 if it is above `most`.
Width order_of_two(const Integer& modulus, Width most) {
  Integer power = 1;
  for (Width order = 1; order <= most; ++order) {
    power *= 2;
    if (power >= modulus) power -= modulus;
    if (power == 1 || modulus == 1) return order;
  }
  return 0;
}

}  // namespace

Digits::Digits(std::span<const Rational> constants, Width horizon) {
  const Width longest = std::min(horizon, max_width);
  for (const Rational& constant : constants) {
    start_ = std::max(start_, bit_length(constant.get_num()) + 1);
    if (period_ == 0 || constant.get_den() == 1) continue;
    const auto joint = std::lcm<std::uint64_t>(period_, order_of_two(constant.get_den(), longest));
    period_ = joint <= longest ? static_cast<Width>(joint) : 0;
  }
  for (const Rational& constant : constants) {
    digits_.push_back(constant.get_den() == 1
                          ? constant.get_num()
                          : residue(constant, period_ != 0 ? start_ + period_ : horizon + 1));
  }
}

bool Digits::at(std::size_t constant, Width level) const {
  if (period_ != 0 && level > start_) level = start_ + (level - start_) % period_;
  return bit_at(digits_[constant], level);
}

}  // namespace tfun::prove::descent
