// hash-prospector's form, such as xorr:16,mul:7feb352d,xorr:15.
#pragma once

#include <string>
#include <string_view>

#include "core/word.h"

namespace tfun::lang::reader {

struct Pattern {
  /// The same steps as bare text.
  std::string text;
  /// 32, or 64 if an operand needs that.
  Width width = 32;
};

/// A missing operand becomes the parameter p1, p2, …, counted from the left. Throws Refusal.
Pattern read_pattern(std::string_view text);

}  // namespace tfun::lang::reader
