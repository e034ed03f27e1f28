#include "core/budget.h"

#include <fmt/core.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <limits>
#include <thread>
#include <utility>

namespace tfun {
namespace {

constexpr double default_timeout = 10;

struct Unit {
  double size;
  std::string_view name;
};

template <std::size_t count>
std::string in_largest_unit(double amount, const std::array<Unit, count>& units) {
  Unit chosen = units.front();
  for (const Unit& unit : units) {
    if (amount >= unit.size) chosen = unit;
  }
  const double scaled = amount / chosen.size;
  if (scaled >= 10 && scaled < 1e6) return fmt::format("{:.0f} {}", scaled, chosen.name);
  return fmt::format("{:.2g} {}", scaled, chosen.name);
}

}  // namespace

Budget::Budget(Limits limits, Work work)
    : limits_(std::move(limits)),
      start_(std::chrono::steady_clock::now()),
      seconds_(limits_.timeout.value_or(work == Work::ordinary ? default_timeout : 0)) {
  if (!(seconds_ >= 0)) throw InputError("the timeout must be 0 (for none) or more seconds");
  if (seconds_ == 0) seconds_ = std::numeric_limits<double>::infinity();
}

double Budget::seconds_left() const {
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
  return std::max(0.0, seconds_ - spent.count());
}

bool Budget::exhausted() const {
  return seconds_left() <= 0 || (limits_.interrupted && limits_.interrupted());
}

void Budget::throw_if_interrupted() const {
  if (limits_.interrupted && limits_.interrupted()) throw Interrupted();
}

void Budget::enforce(std::string_view task) const {
  throw_if_interrupted();
  if (seconds_left() <= 0) throw OutOfBudget(fmt::format("{} ran out of time", task));
}

void Budget::require_time(double seconds, std::string_view task) const {
  if (seconds > seconds_left()) {
    throw OutOfBudget(fmt::format("{} would take about {}, more than --timeout allows", task,
                                  describe_seconds(seconds)));
  }
}

void Budget::require_memory(double bytes, std::string_view what) const {
  if (bytes > static_cast<double>(memory())) {
    throw InputError(fmt::format("{} needs {}, and --memory allows {}", what, describe_bytes(bytes),
                                 describe_bytes(static_cast<double>(memory()))));
  }
}

Budget Budget::slice(double seconds) const {
  Budget part = *this;
  part.seconds_ = std::min(seconds, seconds_left());
  part.start_ = std::chrono::steady_clock::now();
  return part;
}

unsigned Budget::threads() const {
  if (limits_.threads != 0) return limits_.threads;
#ifdef __linux__
  // A process that is pinned, as under mpirun or taskset, has fewer cores than the machine.
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

std::uint64_t Budget::memory() const {
  if (limits_.memory != 0) return limits_.memory;
  return static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGE_SIZE) / 2;
}

void Budget::progress(std::string_view task, double share) const {
  if (limits_.progress) limits_.progress(task, share);
}

std::string describe_seconds(double seconds) {
  if (seconds > 1e300) return "forever";
  static constexpr std::array<Unit, 6> units{
      {{1e-3, "ms"}, {1, "s"}, {60, "min"}, {3600, "hours"}, {86400, "days"}, {3.156e7, "years"}}};
  return in_largest_unit(seconds, units);
}

std::string describe_bytes(double bytes) {
  if (bytes > 1e300) return "more than 2^1000 bytes";
  static constexpr std::array<Unit, 5> units{
      {{1, "bytes"}, {0x1p10, "KiB"}, {0x1p20, "MiB"}, {0x1p30, "GiB"}, {0x1p40, "TiB"}}};
  return in_largest_unit(bytes, units);
}

}  // namespace tfun
