// What the commands that write code share.
#pragma once

#include <fmt/core.h>

#include "output.h"
#include "tfun/emit.h"

namespace tfun::cli {

inline constexpr Option target_option{"--to", "LANGUAGE", "c (the default), rust, python or smt"};
inline constexpr Option name_option{"--name", "NAME", "The name of the emitted function"};

inline EmitOptions emit_options_of(const Call& call) {
  return {.to = parse_target(call.text("--to", "c")), .name = call.text("--name")};
}

/// The code as it is, or `{"language": …, "code": …}`.
inline void print_code(const Call& call, const Function& read, Target to, const std::string& code) {
  if (call.json()) {
    Json answer = json_header(read);
    answer["language"] = name(to);
    answer["code"] = code;
    return print_json(answer);
  }
  print_reading(read, stderr);
  fmt::print("{}", code);
}

}  // namespace tfun::cli
