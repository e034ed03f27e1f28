#include "tfun/stream.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>

#include "output.h"
#include "terminal.h"

namespace tfun::cli {
namespace {

/// Large enough for several threads to share, and small enough to stay in the last cache.
constexpr std::size_t largest_batch_bytes = std::size_t{4} << 20;

std::vector<Option> stream_options() {
  return {function_argument,
          {"--seed", "X", "The state before the first step; for several words, X,Y,...",
           Option::Times::required},
          {"--count", "N", "How many steps; endless by default"},
          {"--output", "G", "A function that is applied to each state"},
          {"--output-bits", "N", "Keep so many low bits of each value"},
          {"--raw", "", "Write little-endian bytes, for PractRand, TestU01 or dieharder"}};
}

std::vector<Integer> stream_seed(const Call& call, const Function& function) {
  std::vector<std::string> words(1);
  for (const char c : call.text("--seed")) {
    if (c == ',') {
      words.emplace_back();
    } else {
      words.back() += c;
    }
  }
  return Call({{"--seed", words}}).words("--seed", function);
}

bool mentions_name(std::string text, const std::string& name) {
  // What is left of UTF-16 is enough to find a name in.
  std::erase(text, '\0');
  const auto is_in_word = [&](std::size_t at) {
    return at < text.size() &&
           (std::isalnum(static_cast<unsigned char>(text[at])) != 0 || text[at] == '_');
  };
  for (std::size_t at = text.find(name); at != std::string::npos; at = text.find(name, at + 1)) {
    if (!is_in_word(at - 1) && !is_in_word(at + name.size())) return true;
  }
  return false;
}

/// Reads one of the two texts, without each --let that is meant for the other alone.
Function read_generator_part(const std::string& text, const std::string& other,
                             ReadOptions options) {
  std::erase_if(options.let, [&](const auto& binding) {
    return mentions_name(other, binding.first) && !mentions_name(text, binding.first);
  });
  text_being_read() = text;
  Function function = Function::parse(text, options);
  for (const std::string& hint : function.hints()) fmt::print(stderr, "hint: {}\n", hint);
  return function;
}

/// It is read in binary words, and a text that declares no inputs has the state's.
Function read_stream_output(const std::string& text, const std::string& state_text,
                            const Function& state, ReadOptions options) {
  options.prime = options.modulus = 0;
  options.variable.clear();
  options.width = state.is_modular() ? std::nullopt : std::optional(state.width());
  if (state.inputs().size() > 1) {
    ReadOptions named = options;
    for (const std::string& name : state.inputs()) {
      if (mentions_name(text, name)) named.variable += (named.variable.empty() ? "" : ",") + name;
    }
    try {
      return read_generator_part(text, state_text, named);
    } catch (const InputError&) {
      // It may have names of its own. If it is at fault, it fails again below.
    }
  }
  return read_generator_part(text, state_text, options);
}

Stream open_stream(const Call& call) {
  const std::string state_text = call.source("FUNCTION");
  const std::string output_text = call.has("--output") ? call.source("--output") : "";
  ReadOptions reading = call.read_options();
  reading.width = call.width();
  const Function f = read_generator_part(state_text, output_text, reading).at_finite();
  if (!call.json()) print_reading(f, stderr);
  StreamOptions options{.limits = call.limits()};
  options.limits.progress = nullptr;
  if (call.has("--output")) {
    options.output = read_stream_output(output_text, state_text, f, reading);
    if (!call.json()) fmt::print(stderr, "{:<14}{:.2000}\n", "output", options.output->read_as());
  }
  if (call.has("--output-bits")) {
    options.output_bits = std::min<std::uint64_t>(call.count("--output-bits"), ~Width{0});
  }
  return {f, stream_seed(call, f), options};
}

/// False if the reader has gone.
bool write_to_reader(std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    if (interrupt_requested()) throw Interrupted();
    const ssize_t written = ::write(STDOUT_FILENO, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes = bytes.subspan(written);
    } else if (errno == EPIPE) {
      return false;
    } else if (errno != EINTR) {
      throw std::system_error(errno, std::generic_category(), "cannot write the stream");
    }
  }
  return true;
}

bool write_to_reader(std::string_view text) {
  return write_to_reader(std::as_bytes(std::span(text)));
}

/// Little-endian values of `size` bytes as to_hex writes them, each between `before` and `after`.
std::string values_as_hex(std::span<const std::byte> bytes, std::size_t size,
                          std::string_view before, std::string_view after) {
  std::string text;
  for (; !bytes.empty(); bytes = bytes.subspan(size)) {
    const auto digit = [&](std::size_t i) {
      return std::to_integer<int>(bytes[i / 2]) >> i % 2 * 4 & 15;
    };
    std::size_t digits = 2 * size;
    while (digits > 1 && digit(digits - 1) == 0) --digits;
    text += before;
    while (digits-- > 0) text += "0123456789abcdef"[digit(digits)];
    text += after;
  }
  return text;
}

/// Hands `deliver` the stream's bytes, in batches that grow, until it returns false.
template <class Deliver>
bool pour(Stream& stream, std::optional<std::uint64_t> count, const Deliver& deliver) {
  const std::size_t step_bytes = stream.value_bytes() * stream.values_a_step();
  const std::uint64_t largest = std::max<std::size_t>(1, largest_batch_bytes / step_bytes);
  std::vector<std::byte> bytes;
  for (std::uint64_t batch = 1; count != 0; batch = std::min(4 * batch, largest)) {
    const std::uint64_t steps = std::min(batch, count.value_or(batch));
    bytes.resize(steps * step_bytes);
    stream.fill(bytes);
    if (!deliver(bytes)) return false;
    if (count) *count -= steps;
  }
  return true;
}

/// The values are written as they come, so that any number of them fits in memory.
void pour_json(Stream& stream, std::uint64_t count, const std::vector<std::string>& warnings) {
  Json head = json_header(stream.function());
  head["value_bits"] = stream.value_bits();
  head["warnings"] = warnings;
  std::string pending = head.dump(2, ' ', false, Json::error_handler_t::replace);
  pending.replace(pending.rfind("\n}"), 2, ",\n  \"values\": [");
  bool is_first = true;
  const bool is_open = pour(stream, count, [&](std::span<const std::byte> bytes) {
    const std::string values = values_as_hex(bytes, stream.value_bytes(), ",\n    \"0x", "\"");
    return write_to_reader(std::exchange(pending, "") +
                           values.substr(std::exchange(is_first, false) ? 1 : 0));
  });
  if (is_open) write_to_reader(pending + "\n  ]\n}\n");
}

int run_stream(const Call& call) {
  const bool raw = call.has("--raw");
  std::optional<std::uint64_t> count;
  if (call.has("--count")) count = call.count("--count");
  if (call.json() && raw) throw InputError("give --json or --raw, not both");
  if (call.json() && !count) throw InputError("--json needs --count, or it would never end");
  if (raw && isatty(STDOUT_FILENO) != 0) {
    throw InputError("--raw writes binary data: send it to a pipe or a file, not a terminal");
  }
  Stream stream = open_stream(call);
  std::vector<std::string> warnings = stream.warnings();
  if (raw && stream.value_bits() % 8 != 0) {
    warnings.push_back(fmt::format("each value has {} bits, and is padded with zeros to {}",
                                   stream.value_bits(), 8 * stream.value_bytes()));
  }
  for (const std::string& warning : warnings) fmt::print(stderr, "warning: {}\n", warning);

  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  if (call.json()) {
    pour_json(stream, count.value_or(0), warnings);
  } else {
    pour(stream, count, [&](std::span<const std::byte> bytes) {
      return raw ? write_to_reader(bytes)
                 : write_to_reader(values_as_hex(bytes, stream.value_bytes(), "0x", "\n"));
    });
  }
  return status::answered;
}

const Command stream_command(
    {"stream", 42, "The orbit after a seed, as text or as raw bytes",
     "tfun stream 'x + (x*x | 5)' -w 64 --seed 1 --count 4 --output 'x >> 32' --output-bits 32",
     stream_options, run_stream});

}  // namespace
}  // namespace tfun::cli
