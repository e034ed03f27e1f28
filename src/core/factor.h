// Primality, factoring, and the order of a group's element from a multiple of it.
#pragma once

#include <functional>
#include <map>

#include "core/budget.h"
#include "core/word.h"

namespace tfun {

/// Each prime with its exponent.
using Factors = std::map<Integer, Width>;

/// The Baillie-PSW test: exact below 2^64, and with no known exception above.
bool is_prime(const Integer& n);

/// `n` must be positive. Throws OutOfBudget if two of its prime factors are too large.
Factors factor(const Integer& n, const Budget& budget);
/// The factors of 2^n - 1, for n of at least 1. Much quicker than factor().
Factors factor_mersenne(Width n, const Budget& budget);

Integer product(const Factors& factors);
/// Makes `into` the least common multiple of the two.
void raise_to_multiple(Factors& into, const Factors& other);

/// The least n > 0 for which `returns(n)`, given that the n for which it does are the multiples of
/// one number, and that `multiple` is one of them.
Integer least_period(const Factors& multiple, const std::function<bool(const Integer&)>& returns);

}  // namespace tfun
