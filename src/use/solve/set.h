#pragma once

#include <optional>

#include "prove/conditions/parameter_set.h"
#include "prove/conditions/statement.h"
#include "tfun/solve.h"

namespace tfun {

struct Solution::Set {
  prove::conditions::ParameterSet members;
  std::optional<prove::conditions::Statement> statement;
};

}  // namespace tfun
