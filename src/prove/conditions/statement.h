// A set of values of parameters, as a person would state it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "prove/conditions/space.h"

namespace tfun::prove::conditions {

/// One condition in two languages, with marks in the place of the parameters' names. The C form
/// is for `uint64_t`, and means nothing if the set reads higher bits.
struct Statement {
  std::string python;
  std::string c;
};

/// Nothing if no short statement was found.
std::optional<Statement> state(const Space& space, const Bdd& set);

/// One of a Statement's texts, with these names for the parameters.
std::string with_names(const std::string& text, const std::vector<std::string>& names);

}  // namespace tfun::prove::conditions
