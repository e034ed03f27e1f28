// A function as source code that needs nothing of tfun.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "tfun/function.h"

namespace tfun {

enum class Target { c, rust, python, smt };

/// "c", "rust", "python" or "smt", or a usual short form. Throws InputError.
Target parse_target(std::string_view name);
std::string_view name(Target target);

struct EmitOptions {
  Target to = Target::c;
  /// Of the emitted function: "f" if empty, or "f_inverse" for an inverse.
  std::string name{};
  std::optional<Width> width{};
};

/// One function, at the width of at_finite(), free of undefined behaviour. Its arguments are the
/// inputs and then the free parameters. Throws InputError if the target has no type wide enough
/// (C and Rust end at 128 bits), or for a table of more than 2^16 entries.
std::string emit(const Function& function, const EmitOptions& options = {});

}  // namespace tfun
