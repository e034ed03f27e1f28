// Colour, the progress bar and Ctrl-C.
#pragma once

#include <string>
#include <string_view>

namespace tfun::cli {

/// The first Ctrl-C or SIGTERM asks the work to stop; if nothing listens, the process ends anyway.
void catch_interrupts();
bool interrupt_requested();

/// Draws on standard error if that is a terminal, once the work has lasted half a second.
void show_progress(std::string_view task, double share);
/// Call before printing a result.
void clear_progress();

enum class Colour { red = 31, green = 32, yellow = 33 };
/// Plain unless standard output is a terminal and NO_COLOR is unset.
std::string coloured(std::string_view text, Colour colour);

}  // namespace tfun::cli
