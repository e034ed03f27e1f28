// How short a register can make a sequence of bits. Term i of a sequence is bit i of an Integer.
#pragma once

#include "core/word.h"

namespace tfun::analysis {

/// The length of the shortest LFSR that makes these terms, by Berlekamp and Massey's algorithm. It
/// is that of the endless sequence once there are twice as many terms as that length.
Width linear_complexity(const Integer& terms, Width count);
/// The same for a periodic sequence, by Games and Chan's algorithm. `period` is a power of two.
Width linear_complexity_by_halving(Integer terms, Width period);

/// The least log2 max(|p|, |q|) for which p = q * terms mod 2^count, with q not 0.
double two_adic_complexity(const Integer& terms, Width count);
/// log2 of the denominator of the periodic sequence, as a fraction in lowest terms.
double periodic_two_adic_complexity(const Integer& terms, Width period);

/// The least period of a sequence that has this one.
Width least_sequence_period(const Integer& terms, Width period);

}  // namespace tfun::analysis
