// The polynomial through a sequence's first terms, mod 2^bits.
#pragma once

#include <vector>

#include "core/budget.h"
#include "core/word.h"

namespace tfun::seek {

class Newton {
 public:
  /// `values` are those at 0, 1, 2, …. Their k-th difference must be a multiple of 2^(k-1).
  Newton(std::vector<Integer> values, Width bits, const Budget& budget);

  /// The value at any integer.
  [[nodiscard]] Integer at(const Integer& n, const Budget& budget) const;

 private:
  /// Of n (n - 1) … (n - k + 1), for each k.
  std::vector<Integer> coefficients_;
  Width bits_;
};

}  // namespace tfun::seek
