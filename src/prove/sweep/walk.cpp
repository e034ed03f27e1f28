// A permutation's cycles, by walking all of them at once.
//
// One orbit is serial, and waits for each step. So one word in 2^k is made a station, and from each
// station the orbit is walked to the next: these legs are independent, and run in lanes, threads
// and ranks. They form a small permutation of the stations, whose cycles are the function's, but
// for those that pass no station. The function is a single cycle iff one of them is 2^w steps long.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "core/builder.h"
#include "prove/sweep/common.h"
#include "prove/techniques.h"

namespace tfun::prove {
namespace sweep {
namespace {

constexpr Width widest_walk = 48;
/// Up to this width every word is a station.
constexpr Width widest_tabled_walk = 16;
constexpr Width most_station_bits = 22;
constexpr std::size_t walk_lanes = 256;
/// Lanes idle while a chunk's longest legs end, so a chunk has many legs to a lane.
constexpr std::uint64_t legs_per_chunk = 64 * walk_lanes;

/// A leg's length above the number of the station at which it ends.
using Leg = std::uint64_t;
constexpr Leg one_step = Leg{1} << most_station_bits;

/// A word is a station if its low bits repeat its top bits. Either alone would do, but then a
/// counter in the other end of the word would put nearly all its steps in one leg.
class Stations {
 public:
  explicit Stations(Width width)
      : gap_bits_(width <= widest_tabled_walk
                      ? 0
                      : std::max(std::min<Width>(width - 12, 12),
                                 std::max(width, most_station_bits) - most_station_bits)),
        shift_(std::max(gap_bits_, width - gap_bits_)),
        count_(two_to(width - gap_bits_)) {}

  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] std::uint64_t mean_leg() const { return two_to(gap_bits_); }
  [[nodiscard]] std::uint64_t word(std::uint64_t number) const {
    return number << gap_bits_ | number << gap_bits_ >> shift_;
  }
  [[nodiscard]] std::uint64_t number(std::uint64_t word) const { return word >> gap_bits_; }

  /// (x, idle) to (f(x), idle), or at a station to (x, idle + 1).
  [[nodiscard]] Program step_program(const Program& f) const {
    Builder b(f.width);
    const NodeId x = b.input("x");
    const NodeId idle = b.input("idle");
    const NodeId moved = b.call(f, std::array{x}).front();
    const NodeId difference = b.truncate(b.bit_xor(x, b.shr(x, shift_, f.width)), gap_bits_);
    const NodeId arrived = b.binary(Op::equal, difference, b.number(0), f.width);
    return b.finish(std::array{b.select(arrived, x, moved), b.sub(idle, b.negate(arrived))});
  }

 private:
  Width gap_bits_;
  Width shift_;
  std::uint64_t count_;
};

class LegWalker {
 public:
  LegWalker(const Program& program, const Stations& stations, const Budget& budget)
      : stations_(stations),
        budget_(budget),
        f_(program),
        step_(stations.step_program(program), std::ldexp(1, static_cast<int>(program.width))),
        // A lane idles for half a burst at the end of each leg.
        burst_(std::clamp<std::uint64_t>(
            std::min(stations.mean_leg() / 16, two_to(kernel::chunk_bits(program)) / walk_lanes), 8,
            4096)) {}

  /// The legs from `count` stations, of which `first` is the first.
  [[nodiscard]] std::vector<Leg> walk(std::uint64_t first, std::size_t count) const {
    std::vector<std::uint64_t> starts(count);
    for (std::size_t i = 0; i < count; ++i) starts[i] = stations_.word(first + i);
    f_.map(starts, starts);
    std::vector<Leg> legs(count, one_step);
    Lanes lanes;
    // Which leg each lane is on; `count` once none is left for it.
    std::array<std::size_t, walk_lanes> leg_of{};
    std::size_t started = 0;
    const auto start_leg = [&](std::size_t lane) {
      leg_of[lane] = started;
      if (started < count) lanes.x[lane] = starts[started++];
    };
    for (std::size_t lane = 0; lane < walk_lanes; ++lane) start_leg(lane);
    for (std::size_t ended = 0; ended < count;) {
      budget_.enforce("the walk");
      run_burst(lanes);
      for (std::size_t lane = 0; lane < walk_lanes; ++lane) {
        if (leg_of[lane] == count) continue;
        Leg& leg = legs[leg_of[lane]];
        if (__builtin_add_overflow(leg, (burst_ - lanes.idle[lane]) * one_step, &leg)) {
          throw OutOfBudget("the walk met a stretch of 2^42 steps that it cannot split");
        }
        if (lanes.idle[lane] == 0) continue;
        leg += stations_.number(lanes.x[lane]);
        ++ended;
        start_leg(lane);
      }
    }
    return legs;
  }

  [[nodiscard]] double seconds_per_leg() const {
    Lanes lanes;
    return measure_seconds([&] { run_burst(lanes); }) / walk_lanes *
           static_cast<double>(stations_.mean_leg()) / static_cast<double>(burst_);
  }

 private:
  struct Lanes {
    std::array<std::uint64_t, walk_lanes> x{};
    std::array<std::uint64_t, walk_lanes> idle{};
  };

  void run_burst(Lanes& lanes) const {
    lanes.idle.fill(0);
    step_.advance(std::array{lanes.x.data(), lanes.idle.data()}, walk_lanes, burst_);
  }

  const Stations& stations_;
  const Budget& budget_;
  kernel::Kernel f_;
  kernel::Kernel step_;
  std::uint64_t burst_;
};

std::vector<Leg> walk_all_legs(const Program& program, const Stations& stations,
                               const Budget& budget) {
  kernel::Jobs jobs(budget, program, job_settings);
  // The legs, the job's tally of them while it grows, and the copy that the job returns.
  if (const double bytes = 4.0 * sizeof(Leg) * static_cast<double>(stations.count());
      bytes > static_cast<double>(budget.memory())) {
    throw OutOfBudget(
        fmt::format("the walk needs {}, more than --memory allows", describe_bytes(bytes)));
  }
  std::vector<Leg> legs(stations.count());
  if (stations.mean_leg() == 1) {
    kernel::Kernel(program).range(0, legs);
    for (Leg& leg : legs) leg += one_step;
    return legs;
  }
  const LegWalker walker(program, stations, budget);
  const std::uint64_t size = std::min(legs_per_chunk, stations.count());
  // A chunk's record is its legs, then its number.
  const kernel::Tally records = jobs.run({
      .task = "the walk",
      .key = "legs",
      .chunks = stations.count() / size,
      .work =
          [&](std::uint64_t chunk, unsigned /*worker*/) {
            kernel::Tally record = walker.walk(chunk * size, size);
            record.push_back(chunk);
            return record;
          },
      .merge = kernel::append_tallies,
      .chunk_seconds = walker.seconds_per_leg() * static_cast<double>(size),
  });
  for (std::size_t at = 0; at < records.size(); at += size + 1) {
    std::copy_n(&records[at], size, &legs.at(records[at + size] * size));
  }
  return legs;
}

Finding short_cycle(const Program& program, std::uint64_t x, std::uint64_t period) {
  return {
      .verdict = Verdict::no,
      .method = "walk",
      .witness =
          Witness{.kind = Witness::Kind::cycle, .width = program.width, .x = {x}, .period = period},
      .explanation = {
          fmt::format("{:#x} is on a cycle of length {}, not 2^{}", x, period, program.width)}};
}

Finding join_legs(const Program& program, const Stations& stations, std::vector<Leg> legs) {
  const std::uint64_t all = two_to(program.width);
  std::uint64_t unvisited = all;
  std::uint64_t longest = 0;
  // The witness is the shortest cycle, as it is walked again to check it.
  std::uint64_t shortest = all;
  std::uint64_t on_shortest = 0;
  for (std::uint64_t start = 0; start < legs.size(); ++start) {
    if (legs[start] == 0) continue;
    std::uint64_t length = 0;
    std::uint64_t at = start;
    for (; legs[at] != 0; at = std::exchange(legs[at], 0) % one_step) length += legs[at] / one_step;
    if (at != start) throw std::logic_error("the walk was given no permutation");
    unvisited -= length;
    longest = std::max(longest, length);
    if (length < shortest) {
      shortest = length;
      on_shortest = stations.word(start);
    }
  }
  Finding finding{
      .verdict = Verdict::yes,
      .method = "walk",
      .explanation = {fmt::format("the orbit of 0 comes back after 2^{} steps", program.width)}};
  if (longest != all) {
    finding = short_cycle(program, on_shortest, shortest);
    if (longest >= unvisited) finding.longest_cycle = longest;
  }
  return finding;
}

/// Where the whole walk is too long, a short orbit can still refute.
Finding walk_from_zero(const Program& program, Finding otherwise) {
  std::vector<std::uint64_t> orbit(
      two_to(std::min({kernel::chunk_bits(program) - 4, program.width - 1, Width{18}})));
  kernel::Kernel(program).orbit(0, orbit);
  const auto back = std::find(orbit.begin(), orbit.end(), 0);
  return back == orbit.end() ? std::move(otherwise)
                             : short_cycle(program, 0, back - orbit.begin() + 1);
}

}  // namespace
}  // namespace sweep

Finding cycle_by_walk(const Program& program, const Budget& budget) {
  if (program.width > sweep::widest_walk) {
    const Finding unknown = sweep::too_wide("walk", "the walk", program.width);
    return program.width > 64 ? unknown : sweep::walk_from_zero(program, unknown);
  }
  try {
    const sweep::Stations stations(program.width);
    return sweep::join_legs(program, stations, sweep::walk_all_legs(program, stations, budget));
  } catch (const OutOfBudget& error) {
    return sweep::walk_from_zero(program, sweep::undecided("walk", error.what()));
  }
}

}  // namespace tfun::prove
