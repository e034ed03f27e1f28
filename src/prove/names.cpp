// The words of tfun/check.h.
#include <fmt/core.h>

#include <array>

#include "tfun/check.h"

namespace tfun {

std::string_view name(Verdict verdict) {
  constexpr std::array<std::string_view, 3> names{"unknown", "yes", "no"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::string_view name(Witness::Kind kind) {
  constexpr std::array<std::string_view, 6> names{"collision", "dependence", "cycle",
                                                  "parity",    "sign",       "count"};
  return names.at(static_cast<std::size_t>(kind));
}

Property parse_property(std::string_view name) {
  if (name == "t-function" || name == "t_function") return Property::t_function;
  if (name == "permutation" || name == "bijective") return Property::permutation;
  if (name == "single-cycle" || name == "single_cycle" || name == "transitive")
    return Property::single_cycle;
  throw InputError(fmt::format("'{}' is not a property: say permutation or single-cycle", name));
}

Method parse_method(std::string_view name) {
  constexpr std::array<std::string_view, 8> names{"auto",  "descent", "steps",  "sat",
                                                  "sweep", "vdp",     "mahler", "anf"};
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (name == names.at(k)) return static_cast<Method>(k);
  }
  throw InputError(fmt::format(
      "'{}' is not a method: say auto, descent, steps, sat, sweep, vdp, mahler or anf", name));
}

const Finding& Report::operator[](Property property) const {
  if (property == Property::t_function) return t_function;
  return property == Property::permutation ? permutation : single_cycle;
}

Finding& Report::operator[](Property property) {
  return const_cast<Finding&>(static_cast<const Report&>(*this)[property]);
}

}  // namespace tfun
