// The texts in tests/data/texts, each of which carries what it must be read as:
//
//   ### a name
//   >>> options, as the command takes them        (optional)
//   === 32 the width, then the same function as bare text
//   ??? part of a hint                            (optional)
//   !!! 1:5 the line and column, then part of the error; in place of ===
//   the text, up to the next ###
#pragma once

#include <string>
#include <vector>

#include "tfun/function.h"

namespace tfun::test {

struct TextCase {
  std::string name;
  ReadOptions options{};
  std::string text{};
  std::string same_as{};
  std::string hint{};
  std::string error{};
};

std::vector<TextCase> text_cases();

/// From the flags of the command that say how to read.
ReadOptions read_options(const std::vector<std::string>& flags);

}  // namespace tfun::test
