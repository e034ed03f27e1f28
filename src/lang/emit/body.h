// The statements of an emitted function.
//
// A value that is read once is written into its reader. Wherever one value carries everything, it
// goes back into the function's own argument, so a mixer reads as its author would have written it.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/stage.h"
#include "lang/emit/dialect.h"
#include "lang/emit/names.h"

namespace tfun::lang::emitting {

/// What the statements refer to, and what they turn out to need.
struct Scope {
  Machine machine;
  Names names;
  /// The function's name, from which those of its tables and helpers are made.
  std::string function{};
  std::vector<std::string> inputs{};
  std::map<std::string, std::string> parameters{};

  std::vector<std::pair<std::shared_ptr<const Lookup>, std::string>> tables{};
  /// Empty unless it is called.
  std::string power_helper{};
  std::set<std::string> read{};
  bool assigns_input = false;
};

struct Body {
  /// Indented relative to the function's own level.
  std::vector<std::string> lines;
  /// An expression for each output.
  std::vector<std::string> results;
};

Body write_body(std::span<const Stage> stages, Scope& scope);

}  // namespace tfun::lang::emitting
