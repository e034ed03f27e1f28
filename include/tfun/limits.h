#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace tfun {

/// What one call may spend, and how it is watched.
struct Limits {
  /// Seconds; 0 for none. Unset, it is 10, and none for long work that was asked for by name.
  std::optional<double> timeout{};
  /// 0 for every core.
  unsigned threads = 0;
  /// Bytes; 0 for half of the machine's.
  std::uint64_t memory = 0;
  /// A file in which long work records what is done, and from which it goes on.
  std::string checkpoint{};
  /// Polled often and from any thread. Once it returns true the call throws Interrupted.
  std::function<bool()> interrupted{};
  /// Told the share done (0 to 1) of long work, on the calling thread.
  std::function<void(std::string_view task, double share)> progress{};
};

}  // namespace tfun
