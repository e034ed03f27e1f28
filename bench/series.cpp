// The transforms against their textbook loops, and tables against the formula they came from.
#include "tfun/series.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <numeric>
#include <random>
#include <stdexcept>

#include "harness.h"
#include "support/paths.h"
#include "tfun/random.h"

namespace tfun::bench::expansions {
namespace {

using Words = std::vector<std::uint32_t>;

Words values_of_a_random_cycle(Width width) {
  Words values(std::size_t{1} << width);
  std::iota(values.begin(), values.end(), 0);
  random_table({.width = width}).evaluate(values, values);
  return values;
}

void require_agreement(bool condition) {
  if (!condition) throw std::runtime_error("tfun and its peer disagree");
}

/// The best of some runs of work that is done in place, each on a fresh copy of `values`.
double seconds_in_place(const Words& values, Words& words, int runs,
                        const std::function<void()>& work) {
  double best = std::numeric_limits<double>::infinity();
  for (int run = 0; run < runs; ++run) {
    words = values;
    best = std::min(best, seconds_once(work));
  }
  return best;
}

double transform_seconds(Basis basis, const Words& values, Words& words, unsigned threads) {
  return seconds_in_place(values, words, 5, [&] {
    const SeriesOptions options{.basis = basis, .limits = {.threads = threads}};
    require_agreement(to_coefficients(words, options).single_cycle.proved());
  });
}

/// All output bits at once, a word at a time, in the form that the compiler vectorises.
void textbook_moebius(Words& words) {
  for (std::size_t step = 1; step < words.size(); step *= 2) {
    for (std::size_t block = 0; block < words.size(); block += 2 * step) {
      for (std::size_t i = block; i < block + step; ++i) words[i + step] ^= words[i];
    }
  }
}

/// The table of differences, also in a form that the compiler vectorises.
void textbook_mahler(Words& words) {
  Words row = words;
  for (std::size_t i = 0; i < words.size(); ++i) {
    words[i] = row[0] & (words.size() - 1);
    for (std::size_t x = 0; x + i + 1 < words.size(); ++x) row[x] = row[x + 1] - row[x];
  }
}

/// The peers make the coefficients only, and leave out the criteria.
void against_textbook(std::string_view work, Basis basis, const Words& values,
                      void (*peer)(Words&)) {
  Words ours;
  Words theirs;
  const double time = transform_seconds(basis, values, ours, 0);
  const double alone = transform_seconds(basis, values, ours, 1);
  const double textbook = seconds_in_place(values, theirs, 1, [&] { peer(theirs); });
  require_agreement(ours == theirs);
  report_ratio(fmt::format("{} (on one thread, {})", work, show_seconds(alone)), time,
               "the textbook loop", textbook, 10);
}

void transforms() {
  const Words values = values_of_a_random_cycle(26);
  Words words = values;
  const double copy =
      seconds([&] { std::memcpy(words.data(), values.data(), sizeof(words[0]) * words.size()); });
  const double vdp = transform_seconds(Basis::vdp, values, words, 1);
  report("van der Put coefficients and criteria of 2^26 values, on one thread",
         fmt::format("{}; memcpy {}: **{:.2f}× its time**", show_seconds(vdp), show_seconds(copy),
                     vdp / copy),
         "at most 3×", vdp <= 3 * copy);
  against_textbook("ANF and criteria of 2^26 values", Basis::anf, values, textbook_moebius);
  against_textbook("Mahler coefficients and criteria of 2^16 values", Basis::mahler,
                   values_of_a_random_cycle(16), textbook_mahler);
}

/// The wild function in a plain loop: Newton's inverse, and powers by squaring. `unrolled` gives
/// the powers a fixed length and no branches, which lets the compiler vectorise the whole loop.
template <Width width, bool unrolled>
struct Wild {
  static constexpr std::uint32_t mask = (1U << width) - 1;

  [[gnu::always_inline]] static std::uint32_t inverse(std::uint32_t odd) {
    std::uint32_t result = (3 * odd) ^ 2;
    result *= 2 - odd * result;
    result *= 2 - odd * result;
    return width > 20 ? result * (2 - odd * result) : result;
  }

  [[gnu::always_inline]] static std::uint32_t power(std::uint32_t odd, std::uint32_t exponent) {
    std::uint32_t result = 1;
    if constexpr (unrolled) {
#pragma GCC unroll 32
      for (Width bit = 0; bit + 2 < width; ++bit, odd *= odd) {
        result *= 1 + ((odd - 1) & -((exponent >> bit) & 1));
      }
    } else {
      for (exponent &= mask >> 2; exponent != 0; exponent >>= 1, odd *= odd) {
        result *= 1 + ((odd - 1) & -(exponent & 1));
      }
    }
    return result;
  }

  static void evaluate(const Words& in, Words& out) {
    constexpr std::uint32_t third = 0xaaaaaaab;
    constexpr std::uint32_t fifth = 0xcccccccd;
    for (std::size_t i = 0; i < in.size(); ++i) {
      const std::uint32_t x = in[i];
      const std::uint32_t a = ((x * x + 2 * x) ^ third) * inverse(2 * x + 3);
      const std::uint32_t b = ((x + 1) & fifth) * inverse(1 - 2 * x);
      const std::uint32_t c = ((x * x - 1) ^ third) * inverse(2 * x + 1);
      const std::uint32_t d = (x & fifth) * inverse(5 - 2 * x);
      const std::uint32_t powers = 2 * power(1 + 2 * a, b) + 2 * ~power(1 + 2 * c, d);
      out[i] = (2 + x * third + power(third, x) + powers) & mask;
    }
  }
};

template <Width width>
Table knapsack() {
  const Function wild = Function::load(test::source_dir() / "examples/wild.txt",
                                       {.notation = Notation::math, .width = width});
  Table table = Table::from_function(wild);
  std::mt19937 random(width);
  Words inputs(std::size_t{1} << 20);
  for (std::uint32_t& x : inputs) x = random() >> (32 - width);
  Words ours(inputs.size());
  Words theirs(inputs.size());
  const double time = seconds([&] { table.evaluate(inputs, ours); });
  const double plain = seconds([&] { Wild<width, false>::evaluate(inputs, theirs); });
  require_agreement(ours == theirs);
  const double tuned = seconds([&] { Wild<width, true>::evaluate(inputs, theirs); });
  require_agreement(ours == theirs);
  report_ratio(fmt::format("the wild function's table at {} bits, 2^20 random inputs (the formula "
                           "unrolled into SIMD by hand, {})",
                           width, show_seconds(tuned)),
               time, "its formula in a plain loop", plain, 3);
  return table;
}

void tables() {
  knapsack<16>();
  const Table table = knapsack<24>();
  const auto mebibytes = [](std::uint64_t bytes) { return static_cast<double>(bytes) / (1 << 20); };
  report("a packed 24-bit table",
         fmt::format("**{:.2f} MiB** in memory, {:.2f} MiB as a file; the plain array 64 MiB",
                     mebibytes(table.memory()), mebibytes(table.to_bytes().size())),
         "at most 4.5 MiB", mebibytes(table.memory()) <= 4.5);
}

const Comparison transform_comparison("series transforms", transforms);
const Comparison table_comparison("series tables", tables);

}  // namespace
}  // namespace tfun::bench::expansions
