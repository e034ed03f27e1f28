// Powers and discrete logarithms in a commutative ring whose elements are held as integers.
#pragma once

#include <functional>
#include <optional>

#include "core/factor.h"

namespace tfun::seek {

/// The ring's product. Its unit is 1, and each element has one form.
using Multiply = std::function<Integer(const Integer&, const Integer&)>;

/// The n below `order` with base^n = target, if there is one. `order` is that of `base`, and each
/// of its primes is in `primes`. The time grows with the square root of the largest.
std::optional<Integer> logarithm(const Integer& base, const Integer& target, const Integer& order,
                                 const Factors& primes, const Multiply& multiply,
                                 const Budget& budget);

}  // namespace tfun::seek
