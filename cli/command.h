// What a command declares, and what it is given when it runs.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tfun/function.h"

namespace tfun::cli {

namespace status {
inline constexpr int answered = 0;
inline constexpr int no = 1;
inline constexpr int bad_input = 2;
inline constexpr int unknown = 3;
inline constexpr int internal_error = 70;
inline constexpr int interrupted = 130;
}  // namespace status

struct Option {
  enum class Times { optional, required, any, at_least_once };

  /// "--seed", "-w,--width", or "X" for a positional argument. A Call knows it by its last name.
  std::string_view names;
  /// What its value is called in the help; empty for a flag or a positional argument.
  std::string_view value;
  std::string_view help;
  Times times = Times::optional;
};

class Call;

/// Define one `const Command` at namespace scope, and it is part of tfun. Each has --json,
/// --timeout, --threads and --memory, and the options that say how a function is read.
struct Command {
  struct Declaration {
    std::string_view name;
    /// Its place in the help.
    int rank;
    std::string_view summary;
    /// A whole command line, with which its help ends.
    std::string_view example;
    /// Positional arguments in their order, FUNCTION among them.
    std::vector<Option> (*options)();
    int (*run)(const Call&);
  };

  explicit Command(const Declaration& declaration) noexcept;
};

/// In the order of the help.
const std::vector<Command::Declaration>& commands();
/// The options that every command has.
std::vector<Option> common_options();

inline constexpr Option function_argument{
    "FUNCTION", "", "Code, a file's path, or - for standard input", Option::Times::required};

/// One command line, parsed. Each reader throws an InputError that names the option.
class Call {
 public:
  using Values = std::map<std::string, std::vector<std::string>, std::less<>>;
  explicit Call(Values values) : values_(std::move(values)) {}

  [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
  [[nodiscard]] bool json() const { return has("--json"); }
  [[nodiscard]] std::string text(std::string_view name, std::string_view otherwise = {}) const;
  [[nodiscard]] std::vector<std::string> texts(std::string_view name) const;
  [[nodiscard]] Integer number(std::string_view name, const Integer& otherwise = 0) const;
  [[nodiscard]] std::vector<Integer> numbers(std::string_view name) const;
  /// Numbers that are words of `of`. A negative one wraps; one that is too wide is refused.
  [[nodiscard]] std::vector<Integer> words(std::string_view name, const Function& of) const;
  /// A number from 0 to 2^64 - 1.
  [[nodiscard]] std::uint64_t count(std::string_view name, std::uint64_t otherwise = 0) const;

  /// The one width of -w, if it is given. A range is refused.
  [[nodiscard]] std::optional<Width> width() const;
  /// The widths of `-w 8..64`; empty if -w is no range.
  [[nodiscard]] std::vector<Width> width_range() const;
  /// All but the width.
  [[nodiscard]] ReadOptions read_options() const;
  /// The argument itself, or the bytes of the file or the standard input that it names.
  [[nodiscard]] std::string source(std::string_view name) const;
  /// The function in an argument or option, at the width of -w. Its hints go to standard error.
  [[nodiscard]] Function function(std::string_view name = "FUNCTION") const;
  [[nodiscard]] Function function_at(std::optional<Width> bits,
                                     std::string_view name = "FUNCTION") const;
  /// With Ctrl-C and a progress bar wired in, and --checkpoint if the command declares it.
  [[nodiscard]] Limits limits() const;

 private:
  Values values_;
};

/// The text in which an InputError's line and column lie: the last that a Call read.
std::string& text_being_read();

}  // namespace tfun::cli
