// A loop over residues that may end early, and that is given up once it cannot end in time.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/budget.h"
#include "core/word.h"

namespace tfun::modular {

/// The least i below `count` that is `found`. Throws OutOfBudget, with the cost of `task`.
std::optional<Integer> first_below(const Integer& count, const std::string& task,
                                   const Budget& budget,
                                   const std::function<bool(const Integer&)>& found);

/// Two inputs with one output.
struct Collision {
  Integer x;
  Integer y;
};

/// A map of 0 .. size - 1 to itself.
using Map = std::function<Integer(const Integer&)>;

/// Nothing if `f` is a permutation. A map that is far from one shows it after about sqrt(size).
std::optional<Collision> find_collision(const Map& f, const Integer& size, const Budget& budget);
/// The steps after which `x` comes back; nothing if it never does.
std::optional<Integer> return_time(const Map& f, const Integer& x, const Integer& size,
                                   const Budget& budget);

}  // namespace tfun::modular
