// An avalanche as `analyze` and `search` print it.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "output.h"
#include "tfun/analyze.h"

namespace tfun::cli {

/// Without the matrix.
inline Json bias_json(const Avalanche& avalanche) {
  const Bias& bias = avalanche.bias;
  return {{"evidence", name(bias.evidence)},
          {"bias", bias.value},
          {"error", (bias.high - bias.low) / 2},
          {"low", bias.low},
          {"high", bias.high},
          {"noise_floor", avalanche.noise_floor},
          {"scale", avalanche.scale},
          {"inputs", avalanche.inputs}};
}

/// An estimate that cannot be told from 0 is given as a bound.
inline std::string bias_text(const Bias& bias) {
  if (bias.evidence != Evidence::sampled) return fmt::format("{:.15g}", bias.value);
  if (bias.low == 0) return fmt::format("below {:.2g}", bias.high);
  const double error = std::max(bias.high - bias.value, bias.value - bias.low);
  const int decimals =
      error == 0 ? 0 : std::max(0, 1 - static_cast<int>(std::floor(std::log10(error))));
  return fmt::format("{0:.{2}f} ± {1:.{2}f}", bias.value, error, decimals);
}

}  // namespace tfun::cli
