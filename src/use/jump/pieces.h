// On which balls a program is a power series.
#pragma once

#include <string>

#include "core/program.h"

namespace tfun::seek {

/// On each ball of the x that agree in their low `radius` bits, f(x + h) is f(x) plus a power
/// series in h, whose term of degree k is a multiple of 2^loss (h / 2^loss)^k.
struct Pieces {
  Width radius = 0;
  /// 1 if a power brings factorials into the denominators, else 0.
  Width loss = 0;
  /// The radius is 0, and the series has degree 1.
  bool affine = true;
  /// The operator that needs the radius to be so large.
  Op cause = Op::input;
};

/// `program` is simplified, and has a finite width and no free parameter. There is always an
/// answer, if only one whose balls are single points.
Pieces find_pieces(const Program& program);

}  // namespace tfun::seek
