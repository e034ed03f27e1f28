// stream and jump.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <pcg_random.hpp>
#include <random>
#include <stdexcept>

#include "harness.h"
#include "tfun/jump.h"
#include "tfun/stream.h"

namespace tfun::bench {
namespace {

template <class Word>
Word serial_klimov_shamir(Word x, std::vector<Word>& out) {
  for (Word& value : out) value = x += x * x | 5;
  benchmark::DoNotOptimize(out.data());
  benchmark::ClobberMemory();
  return x;
}

/// Both sides go on along the orbit, and fill the same amount of memory again and again.
template <class Word>
void compare_stream(std::size_t bytes, std::string_view where, double target) {
  constexpr Width bits = 8 * sizeof(Word);
  std::vector<Word> ours(bytes / sizeof(Word));
  std::vector<Word> theirs(ours.size());
  Stream stream(Function::parse("x + (x*x | 5)", {.width = bits}), 1, {.limits = {.threads = 1}});
  stream.fill(ours);
  Word x = serial_klimov_shamir<Word>(1, theirs);
  if (ours != theirs) throw std::logic_error("the stream differs from the serial loop");
  const double our_time = seconds([&] { stream.fill(ours); });
  const double their_time = seconds([&] { x = serial_klimov_shamir(x, theirs); });
  report_ratio(
      fmt::format("`stream` of `x + (x*x \\| 5)`, {} bits, one thread, into {}", bits, where),
      our_time, "the serial loop", their_time, target);
}

void compare_streams() {
  constexpr std::size_t cached = std::size_t{512} << 10;
  constexpr std::size_t uncached = std::size_t{256} << 20;
  compare_stream<std::uint32_t>(cached, "512 KiB", 4);
  compare_stream<std::uint64_t>(cached, "512 KiB", 1.5);
  compare_stream<std::uint32_t>(uncached, "256 MiB", 4);
  compare_stream<std::uint64_t>(uncached, "256 MiB", 1.5);
  std::vector<char> memory(uncached);
  const double bound = seconds([&] {
    std::memset(memory.data(), 1, memory.size());
    benchmark::DoNotOptimize(memory.data());
  });
  report("for scale, `memset` of 256 MiB", show_seconds(bound), "none", true);
}

void compare_jump_process() {
  const double extra =
      command_seconds({"jump", "x + (x*x | 5)", "-w", "64", "1", "2**63 - 12345"}) -
      empty_program_seconds();
  report("`jump` by about 2^63 in `x + (x*x \\| 5)`, whole process",
         show_seconds(std::max(extra, 0.0)) + " more than an empty program", "at most 20 ms more",
         extra <= 0.02);
}

void compare_affine_jump() {
  std::vector<std::uint64_t> lengths(1024);
  std::mt19937_64 random(1);
  for (std::uint64_t& length : lengths) length = random();
  const Jumper jumper(Function::parse("x * 6364136223846793005 + 1442695040888963407"));
  std::uint64_t x = 1;
  const double ours = seconds([&] {
    for (const std::uint64_t length : lengths) x = jumper.advance(x, length);
    benchmark::DoNotOptimize(x);
  });
  pcg32_oneseq pcg;
  const double theirs = seconds([&] {
    for (const std::uint64_t length : lengths) pcg.advance(length);
    benchmark::DoNotOptimize(pcg);
  });
  const auto count = static_cast<double>(lengths.size());
  report_ratio("affine `jump` by a random 64-bit length, in the library", ours / count,
               "pcg-cpp's `advance`", theirs / count, 1);
}

const Comparison stream_comparison("stream", compare_streams);
const Comparison jump_process_comparison("jump process", compare_jump_process);
const Comparison affine_jump_comparison("jump affine", compare_affine_jump);

}  // namespace
}  // namespace tfun::bench
