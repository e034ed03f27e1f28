// The exhaustive provers, beside the loops that one would write by hand.
#include <fmt/core.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <stdexcept>

#include "harness.h"
#include "prove/descent.h"
#include "support/mpirun.h"
#include "tfun/function.h"

namespace tfun::bench::sweep {
namespace {

constexpr const char* klimov_shamir_text = "x + (x*x | 5)";
std::uint32_t klimov_shamir(std::uint32_t x) { return x + (x * x | 5); }

/// A single cycle whose OR of two products the descent cannot follow.
constexpr const char* outside_text = "x + (x*x | 24*x | 5)";
std::uint32_t outside(std::uint32_t x) { return x + (x * x | 24 * x | 5); }

constexpr const char* lowbias32_text =
    "x ^= x >> 16; x *= 0x7feb352d; x ^= x >> 15; x *= 0x846ca68b; x ^= x >> 16";
std::uint32_t lowbias32(std::uint32_t x) {
  x = (x ^ x >> 16) * 0x7feb352d;
  x = (x ^ x >> 15) * 0x846ca68b;
  return x ^ x >> 16;
}

constexpr std::uint64_t all_words = std::uint64_t{1} << 32;

void require(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error(what);
}

template <auto f>
double orbit_seconds() {
  return seconds_once([] {
    std::uint64_t steps = 1;
    for (std::uint32_t x = f(0); x != 0; x = f(x)) ++steps;
    require(steps == all_words, "the peer's orbit is short");
  });
}

std::vector<std::string> sweep_arguments(const std::string& text, Width width,
                                         const char* property) {
  return {"check", text, "-w", std::to_string(width), "--method", "sweep", "--require", property};
}

void compare_with_the_orbit() {
  const double orbit = orbit_seconds<klimov_shamir>();
  report_ratio(
      "single cycle of `x + (x*x \\| 5)`, 32 bits, whole process",
      command_seconds({"check", klimov_shamir_text, "-w", "32", "--require", "single-cycle"}),
      "the orbit", orbit, 1000);
  report_ratio("the same with `--method sweep`",
               command_seconds(sweep_arguments(klimov_shamir_text, 32, "single-cycle")),
               "the orbit", orbit, 15);

  const Function f = Function::parse(outside_text, {.width = 32});
  require(prove::descend(f.program(), Budget()).transitive.proved < 32,
          "the descent now decides the function that should be outside its class");
  report_ratio("the same for a function outside the descent's class",
               command_seconds(sweep_arguments(outside_text, 32, "single-cycle")), "its orbit",
               orbit_seconds<outside>(), 15);
}

/// The sweep of the levels 29, 30 and 31, as tfun does it: 2^32 evaluations.
void sweep_by_hand() {
  constexpr std::uint32_t step = 1U << 29;
  std::array<std::uint32_t, 3> flips{~0U, ~0U, ~0U};
  std::array<std::uint32_t, 3> parities{};
  for (std::uint32_t x = 0; x < step; ++x) {
    std::array<std::uint32_t, 8> y{};
    for (std::uint32_t j = 0; j < 8; ++j) y[j] = klimov_shamir(x + j * step);
    flips[0] &= y[0] ^ y[1];
    flips[1] &= (y[0] ^ y[2]) & (y[1] ^ y[3]);
    flips[2] &= (y[0] ^ y[4]) & (y[1] ^ y[5]) & (y[2] ^ y[6]) & (y[3] ^ y[7]);
    parities[0] ^= y[0];
    parities[1] ^= y[0] ^ y[1];
    parities[2] ^= y[0] ^ y[1] ^ y[2] ^ y[3];
  }
  for (int k = 0; k < 3; ++k)
    require((flips[k] & parities[k] & step << k) != 0, "the peer's sweep fails");
}

/// The top three levels of `width`, which take 2^width evaluations.
double top_levels_seconds(Width width, unsigned threads) {
  const Function f = Function::parse(klimov_shamir_text, {.width = width});
  return seconds([&] {
    const prove::Descent found = prove::both_by_sweep(f.program(), width - 3, width - 3,
                                                      Budget({.timeout = 0, .threads = threads}));
    require(found.bijective.proved == width && found.transitive.proved == width, "the sweep fails");
  });
}

void compare_with_a_sweep_by_hand() {
  const double one_thread = top_levels_seconds(32, 1);
  report_ratio(fmt::format("2^32 evaluations of the sweep, one thread ({:.3g} a second)",
                           all_words / one_thread),
               one_thread, "by hand", seconds(sweep_by_hand), 0.9);
  report_ratio("the same on two threads", top_levels_seconds(32, 2), "one thread", one_thread, 1.8);

  // Past 32 bits the lanes have 64, and the rate stays the same up to 64 bits.
  const double rate = 2 * all_words / top_levels_seconds(33, 1);
  report("a 48-bit sweep on 1,000 cores, worked out from one core's rate in 64-bit lanes",
         fmt::format("8/7 × 2^48 ÷ (1,000 × {:.3g} a second) = {}", rate,
                     show_seconds(std::ldexp(8.0 / 7, 48) / (1000 * rate))),
         "none", true);
}

/// `tfun ARGUMENTS` after `launcher`, once.
test::Outcome run_timed(std::vector<std::string> launcher,
                        const std::vector<std::string>& arguments, double& time) {
  launcher.push_back(test::tfun_command());
  launcher.insert(launcher.end(), arguments.begin(), arguments.end());
  test::Outcome outcome;
  time = seconds_once([&] { outcome = test::run(launcher); });
  require(outcome.status == 0, "the sweep fails: " + outcome.err);
  return outcome;
}

void compare_with_a_plain_bitmap() {
  double ours = 0;
  const test::Outcome outcome =
      run_timed({}, sweep_arguments(lowbias32_text, 32, "permutation"), ours);
  const double theirs = seconds_once([] {
    std::vector<std::uint64_t> seen(all_words / 64);
    for (std::uint64_t x = 0; x < all_words; ++x) {
      const std::uint32_t y = lowbias32(x);
      if ((seen[y / 64] >> y % 64 & 1) != 0) throw std::runtime_error("the peer finds a collision");
      seen[y / 64] |= std::uint64_t{1} << y % 64;
    }
  });
  report_ratio("`--method sweep` on lowbias32", ours, "a plain bitmap", theirs, 10);
  const double gibibytes = static_cast<double>(outcome.peak_kibibytes) / (1 << 20);
  report("its peak memory", fmt::format("{:.2f} GiB", gibibytes), "under 1.5 GiB", gibibytes < 1.5);
}

void compare_two_ranks_with_one() {
  constexpr std::string_view work =
      "a 36-bit sweep on two ranks of one thread, with mpirun's start";
  if (!test::has_mpi()) {
    return report(work, "not measured: no MPI", "1.8×", false);
  }
  std::vector<std::string> arguments = sweep_arguments(klimov_shamir_text, 36, "single-cycle");
  arguments.insert(arguments.end(), {"--threads", "1"});
  const auto time_on = [&](const char* ranks) {
    double time = 0;
    std::vector<std::string> launcher = test::local_mpirun();
    launcher.insert(launcher.end(), {"-np", ranks});
    run_timed(launcher, arguments, time);
    return time;
  };
  report_ratio(work, time_on("2"), "one rank", time_on("1"), 1.8);
}

const Comparison orbit("sweep-orbit", compare_with_the_orbit);
const Comparison by_hand("sweep-rate", compare_with_a_sweep_by_hand);
const Comparison bitmap("sweep-bitmap", compare_with_a_plain_bitmap);
const Comparison ranks("sweep-ranks", compare_two_ranks_with_one);

}  // namespace
}  // namespace tfun::bench::sweep
