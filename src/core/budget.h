// The Limits of one call, with its clock running.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

#include "tfun/error.h"
#include "tfun/limits.h"

namespace tfun {

class Budget {
 public:
  /// Long work that was asked for by name has no timeout unless one is given.
  enum class Work { ordinary, long_by_name };

  explicit Budget(Limits limits = {}, Work work = Work::ordinary);

  /// Infinite without a timeout.
  [[nodiscard]] double seconds_left() const;
  /// Out of time, or interrupted. Never throws, so worker threads and solver callbacks can ask.
  [[nodiscard]] bool exhausted() const;
  /// Throws Interrupted, or OutOfBudget naming `task`, if exhausted().
  void enforce(std::string_view task) const;
  /// Throws Interrupted if the caller has asked to stop.
  void throw_if_interrupted() const;
  /// Throws OutOfBudget, saying what `task` would cost, if it cannot end in the time left.
  void require_time(double seconds, std::string_view task) const;
  /// Throws InputError, naming `what` and `--memory`, if so many bytes exceed the limit.
  void require_memory(double bytes, std::string_view what) const;
  /// A budget that ends after `seconds`, or with this one if that is sooner.
  [[nodiscard]] Budget slice(double seconds) const;

  /// At least 1.
  [[nodiscard]] unsigned threads() const;
  [[nodiscard]] std::uint64_t memory() const;
  [[nodiscard]] const Limits& limits() const { return limits_; }
  /// Call on the thread that made the call.
  void progress(std::string_view task, double share) const;

 private:
  Limits limits_;
  std::chrono::steady_clock::time_point start_;
  double seconds_;
};

/// "3 ms", "12 s", "4.5 hours", "580 years".
std::string describe_seconds(double seconds);
/// "512 MiB".
std::string describe_bytes(double bytes);

}  // namespace tfun
