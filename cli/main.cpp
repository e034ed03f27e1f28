// Finds the command, runs it, and turns what it throws into a message and an exit code.
#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <system_error>

#include "arguments.h"
#include "manual.h"
#include "output.h"
#include "terminal.h"
#include "tfun/ranks.h"

namespace tfun::cli {
namespace {

void print_overview(std::FILE* to) {
  fmt::print(
      to,
      "Proves that a word function is a permutation or a single cycle, then puts it to use.\n"
      "Usage: tfun COMMAND [OPTIONS] FUNCTION ...\n\nCommands:\n");
  for (const Command::Declaration& command : commands()) {
    fmt::print(to, "  {:<10}{}\n", command.name, command.summary);
  }
  fmt::print(to, "\n'tfun COMMAND --help' says more.\n\nExample:\n  {}\n",
             commands().front().example);
}

/// The line of the text in which the error lies, with a caret under the place.
void print_place(const InputError& error) {
  std::string_view line = text_being_read();
  if (line.find('\0') != std::string_view::npos) return;
  if (line.starts_with("\xef\xbb\xbf")) line.remove_prefix(3);
  for (std::size_t number = 1; number < error.line(); ++number) {
    const std::size_t end = line.find('\n');
    if (end == std::string_view::npos) return;
    line.remove_prefix(end + 1);
  }
  constexpr std::size_t context = 60;
  const std::size_t first = error.column() > context ? error.column() - context : 1;
  std::string shown;
  std::size_t column = 0;
  for (const char c : line.substr(0, line.find('\n'))) {
    if ((c & 0xc0) != 0x80) ++column;
    if (column > error.column() + context) break;
    if (column >= first) shown += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  }
  fmt::print(stderr, "  {}\n  {}^\n", shown, std::string(error.column() - first, ' '));
}

int fail(const InputError& error, bool json, int code) {
  clear_progress();
  const bool placed = error.line() != 0 && error.column() != 0;
  if (json) {
    const auto place = [](std::size_t at) { return at != 0 ? Json(at) : Json(); };
    print_json({{"error",
                 {{"message", error.what()},
                  {"line", place(error.line())},
                  {"column", place(error.column())}}}});
  } else if (placed) {
    fmt::print(stderr, "tfun: line {}, column {}: {}\n", error.line(), error.column(),
               error.what());
    print_place(error);
  } else {
    fmt::print(stderr, "tfun: {}\n", error.what());
  }
  return code;
}

/// Rank 0 answers. The others lend a hand, in silence, with the commands that can have long work:
/// those that take a checkpoint.
void help_rank_zero(std::span<const std::string> arguments) try {
  for (std::FILE* stream : {stdout, stderr}) {
    if (std::freopen("/dev/null", "w", stream) == nullptr) return;
  }
  for (const Command::Declaration& command : commands()) {
    if (arguments.empty() || command.name != arguments[0]) continue;
    const std::vector<Option> options = command.options();
    const auto is_checkpoint = [](const Option& option) { return option.names == "--checkpoint"; };
    if (std::none_of(options.begin(), options.end(), is_checkpoint)) return;
    if (const std::optional<Call> call = parse_arguments(command, arguments.subspan(1))) {
      command.run(*call);
    }
  }
} catch (const std::exception&) {
  // Rank 0 meets the same error and reports it, or else does without this rank.
}

int dispatch(std::span<const std::string> arguments) {
  if (arguments.empty()) {
    print_overview(stderr);
    return status::bad_input;
  }
  const std::string& first = arguments[0];
  if (first == "help" && arguments.size() == 2) {
    return dispatch(std::vector<std::string>{arguments[1], "--help"});
  }
  if (first == "help" || first == "--help" || first == "-h") {
    print_overview(stdout);
    return status::answered;
  }
  if (first == "--manual" || first == "--completion") {
    first == "--manual" ? print_manual() : print_completion();
    return status::answered;
  }
  if (first == "--version") {
    fmt::print("tfun {}\n", TFUN_VERSION);
    return status::answered;
  }
  for (const Command::Declaration& command : commands()) {
    if (command.name != first) continue;
    const std::optional<Call> call = parse_arguments(command, arguments.subspan(1));
    return call ? command.run(*call) : status::answered;
  }
  throw InputError(fmt::format("'{}' is not a command (see 'tfun --help')", first));
}

int run_guarded(const std::vector<std::string>& arguments) {
  const bool json = std::find(arguments.begin(), arguments.end(), "--json") != arguments.end();
  std::optional<Ranks> ranks;
  try {
    if (ranks.emplace().rank() != 0) {
      help_rank_zero(arguments);
      return status::answered;
    }
    // mpirun gives each rank a terminal, wherever its own output goes.
    if (ranks->count() > 1) setenv("NO_COLOR", "1", 0);
    const int code = dispatch(arguments);
    if (std::fflush(stdout) != 0 && errno != EPIPE) {
      throw std::system_error(errno, std::generic_category(), "cannot write the answer");
    }
    return code;
  } catch (const InputError& error) {
    return fail(error, json, status::bad_input);
  } catch (const NoAnswer& error) {
    return fail(InputError(error.what()), json, status::no);
  } catch (const OutOfBudget& error) {
    return fail(InputError(error.what()), json, status::unknown);
  } catch (const Interrupted& error) {
    return fail(InputError(error.what()), json, status::interrupted);
  } catch (const std::bad_alloc&) {
    return fail(InputError("out of memory"), json, status::unknown);
  } catch (const std::system_error& error) {
    return fail(InputError(error.what()), false, status::bad_input);
  } catch (const std::exception& error) {
    return fail(InputError(fmt::format("internal error, please report it: {}", error.what())), json,
                status::internal_error);
  }
}

}  // namespace
}  // namespace tfun::cli

int main(int argc, char** argv) try {
  tfun::cli::catch_interrupts();
  return tfun::cli::run_guarded({argv + 1, argv + argc});
} catch (...) {
  // The message itself could not be written.
  return tfun::cli::status::bad_input;
}
