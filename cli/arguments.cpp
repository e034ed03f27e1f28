// The one file that includes CLI11, which is slow to compile.
#include "arguments.h"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <utility>
#include <vector>

namespace tfun::cli {
namespace {

/// Put before an argument that CLI11 would take for an option (`-x + 1`) or a list (`[1, 2]`).
constexpr char verbatim_mark = '\x01';

bool is_short_option(const std::string& word, const std::vector<Option>& options) {
  const auto declares = [&](const Option& option) {
    return option.names.starts_with(word.substr(0, 2) + ",");
  };
  const bool attached =
      word.size() > 2 &&
      (std::isdigit(static_cast<unsigned char>(word[2])) != 0 || word.substr(2) == "all");
  return word == "-h" ||
         ((word.size() == 2 || attached) && std::any_of(options.begin(), options.end(), declares));
}

std::string guarded(const std::string& word, const std::vector<Option>& options) {
  const bool is_option = word.starts_with("--") ? word.find_first_of(" ;") > word.find('=') ||
                                                      word.find_first_of(" ;") == std::string::npos
                                                : is_short_option(word, options);
  return is_option ? word : verbatim_mark + word;
}

CLI::Option* declare(CLI::App& app, const Option& option) {
  const std::string names(option.names);
  const std::string help(option.help);
  const bool positional = !names.starts_with('-');
  if (!positional && option.value.empty()) return app.add_flag(names, help);
  CLI::Option* declared = app.add_option(names, CLI::callback_t(), help);
  declared->type_name(std::string(option.value));
  if (option.times == Option::Times::any || option.times == Option::Times::at_least_once) {
    declared->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    if (positional) declared->expected(1, -1)->allow_extra_args();
  }
  return declared->required(option.times == Option::Times::required ||
                            option.times == Option::Times::at_least_once);
}

}  // namespace

std::optional<Call> parse_arguments(const Command::Declaration& command,
                                    std::span<const std::string> arguments) {
  CLI::App app(std::string(command.summary), fmt::format("tfun {}", command.name));
  app.footer(fmt::format("Example:\n  {}", command.example));
  std::vector<Option> options = command.options();
  const std::size_t own = options.size();
  for (const Option& option : common_options()) options.push_back(option);
  std::vector<CLI::Option*> declared;
  for (const Option& option : options) {
    declared.push_back(declare(app, option));
    if (declared.size() > own) declared.back()->group("Options of every command");
  }

  std::vector<std::string> words;
  for (auto word = arguments.rbegin(); word != arguments.rend(); ++word) {
    words.push_back(guarded(*word, options));
  }
  try {
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    fmt::print("{}", app.help());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    std::string message = error.what();
    std::erase(message, verbatim_mark);
    throw InputError(fmt::format("{} (see 'tfun {} --help')", message, command.name));
  }

  Call::Values values;
  for (std::size_t i = 0; i < options.size(); ++i) {
    const std::string name(options[i].names.substr(options[i].names.rfind(',') + 1));
    for (const std::string& result : declared[i]->results()) {
      values[name].push_back(result.substr(result.starts_with(verbatim_mark) ? 1 : 0));
    }
  }
  return Call(std::move(values));
}

}  // namespace tfun::cli
