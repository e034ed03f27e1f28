#pragma once

#include <optional>
#include <span>
#include <string>

#include "command.h"

namespace tfun::cli {

/// Parses what follows a command's name. Nothing, if help was asked for and has been printed.
std::optional<Call> parse_arguments(const Command::Declaration& command,
                                    std::span<const std::string> arguments);

}  // namespace tfun::cli
