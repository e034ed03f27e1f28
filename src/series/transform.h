// From values to coefficients and back, in place. In each basis coefficient m depends on
// f(0) .. f(m) alone, so the first values give the first coefficients.
#pragma once

#include <span>

#include "core/budget.h"
#include "series/rows.h"
#include "series/survey.h"

namespace tfun::expansion {

// The number of words is a power of two, at least 2. They come out reduced mod 2^width.

/// `width` is at most 32. The survey comes almost free, while each part is still in the cache.
Survey expand(Basis basis, Row words, Width width, const Budget& budget);
void expand(Basis basis, std::span<Integer> words, Width width, const Budget& budget);
void sum_series(Basis basis, Row words, Width width, const Budget& budget);

/// The Mahler basis' part of these.
void mahler_expand(Row words, Width width, const Budget& budget);
void mahler_expand(std::span<Integer> words, Width width, const Budget& budget);
void mahler_sum(Row words, Width width, const Budget& budget);

}  // namespace tfun::expansion
