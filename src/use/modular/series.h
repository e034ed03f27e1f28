// `series` for a function on Z_p. Both take one at a finite width, and throw InputError if it is
// read with a modulus instead of a prime.
#pragma once

#include "tfun/series.h"

namespace tfun::modular {

Series padic_series(const Function& function, const SeriesOptions& options);
Integer padic_coefficient(const Function& function, const Integer& m, const SeriesOptions& options);

}  // namespace tfun::modular
