#pragma once

#include <algorithm>
#include <cmath>

#include "core/budget.h"

namespace tfun {

/// Limits for a call through the public interface that is one part of a larger call: it ends when
/// `budget` does, and leaves the checkpoint alone.
inline Limits limits_within(const Budget& budget) {
  Limits limits = budget.limits();
  const double left = budget.seconds_left();
  limits.timeout = std::isinf(left) ? 0 : std::max(left, 1e-6);
  limits.checkpoint.clear();
  return limits;
}

}  // namespace tfun
