// Functions that are affine over GF(2): xorshifts, LFSRs, CRC steps, Gray codes, shuffles of bits.
#pragma once

#include <optional>

#include "core/bit_matrix.h"
#include "core/budget.h"
#include "core/program.h"

namespace tfun::prove {

/// x -> matrix * x XOR offset. Several words stand side by side, the first in the lowest bits.
struct AffineMap {
  BitMatrix matrix;
  Integer offset;

  Integer operator()(const Integer& x) const { return matrix * x ^ offset; }
};

/// The map that `program` is proved to be, at its finite width. Nothing if that is not shown, if
/// an output depends on a free parameter, or beyond 8,192 bits. Throws what Budget::enforce does.
std::optional<AffineMap> affine_map(const Program& program, const Budget& budget);

}  // namespace tfun::prove
