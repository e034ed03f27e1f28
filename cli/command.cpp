#include "command.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <numeric>

#include "terminal.h"
#include "tfun/file.h"
#include "tfun/table.h"

namespace tfun::cli {
namespace {

constexpr std::uint64_t max_threads = 1024;
/// Enough of a stream for the reader to see that it is past its limit on a text.
constexpr std::uint64_t text_probe_bytes = (std::uint64_t{64} << 20) + 8;

std::vector<Command::Declaration>& registry() {
  static std::vector<Command::Declaration> all;
  return all;
}

Integer option_number(std::string_view name, const std::string& text) {
  try {
    return parse_number(text);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: '{}' is not a number: {}", name, text, error.what()));
  }
}

Width option_width(const std::string& text) {
  const Integer value = option_number("--width", text);
  if (value < 1 || value > max_width) {
    throw InputError(fmt::format("--width: {} is outside the limit on the width, 1 to {} or 'all'",
                                 text, max_width));
  }
  return static_cast<Width>(value.get_ui());
}

/// A number that may have a fraction, and what follows it.
std::pair<double, std::string> leading_real(const std::string& text) {
  double value = NAN;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), value).ptr;
  return {value, end};
}

std::uint64_t option_bytes(const std::string& text) {
  auto [bytes, unit] = leading_real(text);
  std::erase(unit, ' ');
  std::transform(unit.begin(), unit.end(), unit.begin(),
                 [](unsigned char c) { return std::tolower(c); });
  const std::size_t power =
      unit.empty() ? std::string::npos : std::string_view("bkmgt").find(unit[0]);
  if (power != std::string::npos &&
      (unit.size() == 1 || unit.substr(1) == "b" || unit.substr(1) == "ib")) {
    bytes = std::ldexp(bytes, static_cast<int>(10 * power));
  } else {
    bytes = option_number("--memory", text).get_d();
  }
  if (!(bytes >= 1 && bytes < 0x1p63)) {
    throw InputError(fmt::format("--memory: '{}' is not a size such as 512M or 4G", text));
  }
  return static_cast<std::uint64_t>(bytes);
}

/// One word that ends like a source file's name is a mistyped path, not a function.
bool looks_like_a_path(const std::string& text) {
  if (text.find_first_of(" \t\n()*+=;") != std::string::npos) return false;
  const std::string extension = std::filesystem::path(text).extension();
  return extension.size() > 1 && std::isalpha(static_cast<unsigned char>(extension[1])) != 0;
}

}  // namespace

Command::Command(const Declaration& declaration) noexcept {
  const auto later = [&](const Declaration& other) { return other.rank > declaration.rank; };
  registry().insert(std::find_if(registry().begin(), registry().end(), later), declaration);
}

const std::vector<Command::Declaration>& commands() { return registry(); }

std::vector<Option> common_options() {
  return {
      {"-w,--width", "N", "Bits in a word: 1 to 65536, or all"},
      {"--lang", "NAME", "c, c++, glsl, rust, java, javascript, go, python or bare"},
      {"--math", "", "Read the notation of papers: ^ is a power"},
      {"--pattern", "", "Read hash-prospector's form: xorr:16,mul:7feb352d"},
      {"--var", "NAME", "The input's name"},
      {"--let", "NAME=VALUE", "Fix a parameter; the value may use the width, w",
       Option::Times::any},
      {"--prime", "P", "Arithmetic on the P-adic integers; the width counts digits"},
      {"--modulus", "M", "Arithmetic modulo M"},
      {"--json", "", "Answer in JSON"},
      {"--timeout", "SECONDS", "0 for none; 10 unless long work is asked for by name"},
      {"--threads", "N", "Every core by default"},
      {"--memory", "SIZE", "Such as 512M; half of the machine's by default"},
  };
}

std::string& text_being_read() {
  static std::string text;
  return text;
}

std::string Call::text(std::string_view name, std::string_view otherwise) const {
  return has(name) ? values_.find(name)->second.back() : std::string(otherwise);
}

std::vector<std::string> Call::texts(std::string_view name) const {
  return has(name) ? values_.find(name)->second : std::vector<std::string>();
}

Integer Call::number(std::string_view name, const Integer& otherwise) const {
  return has(name) ? option_number(name, text(name)) : otherwise;
}

std::vector<Integer> Call::numbers(std::string_view name) const {
  std::vector<Integer> result;
  for (const std::string& word : texts(name)) result.push_back(option_number(name, word));
  return result;
}

std::vector<Integer> Call::words(std::string_view name, const Function& of) const {
  std::vector<Integer> result = numbers(name);
  if (of.is_modular() || of.width() == all_widths) return result;
  const Integer size = Integer(1) << of.width();
  for (Integer& word : result) {
    if (abs(word) >= size) {
      throw InputError(fmt::format("{}: {} does not fit in {} bits; -w sets the width", name,
                                   to_hex(word), of.width()));
    }
    if (word < 0) word += size;
  }
  return result;
}

std::uint64_t Call::count(std::string_view name, std::uint64_t otherwise) const {
  const Integer value = number(name, otherwise);
  if (!value.fits_ulong_p()) {
    throw InputError(fmt::format("{}: {} is not between 0 and 2**64 - 1", name, text(name)));
  }
  return value.get_ui();
}

std::optional<Width> Call::width() const {
  if (!has("--width")) return std::nullopt;
  if (!width_range().empty())
    throw InputError("--width: this command takes one width, not a range");
  return text("--width") == "all" ? all_widths : option_width(text("--width"));
}

std::vector<Width> Call::width_range() const {
  const std::string range = text("--width");
  const std::size_t dots = range.find("..");
  if (dots == std::string::npos) return {};
  const Width first = option_width(range.substr(0, dots));
  const Width last = option_width(range.substr(dots + 2));
  if (first > last) throw InputError(fmt::format("--width: the range {} is empty", range));
  std::vector<Width> widths(last - first + 1);
  std::iota(widths.begin(), widths.end(), first);
  return widths;
}

ReadOptions Call::read_options() const {
  if (has("--math") && has("--pattern")) throw InputError("give --math or --pattern, not both");
  if (has("--prime") && has("--modulus")) throw InputError("give --prime or --modulus, not both");
  ReadOptions options{
      .variable = text("--var"), .prime = number("--prime"), .modulus = number("--modulus")};
  for (const std::string_view name : {"--prime", "--modulus"}) {
    if (number(name, 2) < 2) throw InputError(fmt::format("{} must be at least 2", name));
  }
  if (has("--math")) options.notation = Notation::math;
  if (has("--pattern")) options.notation = Notation::pattern;
  if (has("--lang")) options.language = parse_language(text("--lang"));
  for (const std::string& binding : texts("--let")) {
    const std::size_t equals = binding.find('=');
    if (equals == std::string::npos) {
      throw InputError(fmt::format("--let: '{}' is not of the form NAME=VALUE", binding));
    }
    std::string name = binding.substr(0, equals);
    std::erase(name, ' ');
    options.let.emplace_back(name, binding.substr(equals + 1));
  }
  return options;
}

std::string Call::source(std::string_view name) const {
  std::string argument = text(name);
  const std::filesystem::path file = argument == "-" ? "/dev/stdin" : argument;
  std::error_code ignored;
  if (std::filesystem::is_regular_file(file, ignored)) return read_file(file);
  const bool is_folder = std::filesystem::is_directory(file, ignored);
  if ((std::filesystem::exists(file, ignored) && !is_folder) || looks_like_a_path(argument)) {
    return read_file(file, text_probe_bytes);
  }
  return argument;
}

Function Call::function(std::string_view name) const { return function_at(width(), name); }

Function Call::function_at(std::optional<Width> bits, std::string_view name) const {
  ReadOptions options = read_options();
  options.width = bits;
  text_being_read() = source(name);
  try {
    Function result = Function::parse(text_being_read(), options);
    for (const std::string& hint : result.hints()) fmt::print(stderr, "hint: {}\n", hint);
    return result;
  } catch (const InputError& error) {
    // A table has no lines to point at.
    if (!Table::is_file(text_being_read())) throw;
    throw InputError(fmt::format("'{}': {}", text(name), error.what()));
  }
}

Limits Call::limits() const {
  Limits result{.checkpoint = text("--checkpoint"),
                .interrupted = interrupt_requested,
                .progress = show_progress};
  if (has("--timeout")) {
    const auto [seconds, rest] = leading_real(text("--timeout"));
    if (!(seconds >= 0) || (!rest.empty() && rest != "s")) {
      throw InputError(
          fmt::format("--timeout: '{}' is not a number of seconds", text("--timeout")));
    }
    result.timeout = seconds;
  }
  if (count("--threads") > max_threads) {
    throw InputError(fmt::format("--threads: at most {} are allowed", max_threads));
  }
  result.threads = static_cast<unsigned>(count("--threads"));
  if (has("--memory")) result.memory = option_bytes(text("--memory"));
  return result;
}

}  // namespace tfun::cli
