#include "tfun/emit.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

#include "lang/emit/emit.h"

namespace tfun {
namespace {

/// Each target's own name comes first.
constexpr std::array<std::pair<std::string_view, Target>, 10> target_names{
    {{"c", Target::c},
     {"rust", Target::rust},
     {"python", Target::python},
     {"smt", Target::smt},
     {"c++", Target::c},
     {"cpp", Target::c},
     {"rs", Target::rust},
     {"py", Target::python},
     {"smt2", Target::smt},
     {"smt-lib", Target::smt}}};

}  // namespace

Target parse_target(std::string_view name) {
  std::string lowered(name);
  for (char& c : lowered) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  for (const auto& [known, target] : target_names) {
    if (known == lowered) return target;
  }
  throw InputError(
      fmt::format("cannot emit '{}': the languages are c, rust, python and smt", name));
}

std::string_view name(Target target) {
  const auto is_it = [&](const auto& entry) { return entry.second == target; };
  return std::find_if(target_names.begin(), target_names.end(), is_it)->first;
}

std::string emit(const Function& function, const EmitOptions& options) {
  const Stage whole{.program = function.at_finite(options.width).program()};
  return lang::emit({&whole, 1}, options.to, options.name.empty() ? "f" : options.name,
                    fmt::format("A function of {}-bit words.", whole.program.width));
}

}  // namespace tfun
