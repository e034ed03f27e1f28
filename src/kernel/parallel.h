// A loop over numbered chunks, on every core that the budget allows.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "core/budget.h"

namespace tfun::kernel {

/// A loop inside longer work leaves the progress to that work.
enum class Progress { reported, silent };

/// How many threads a loop over so many chunks uses: at least 1, and 1 for a single chunk.
unsigned worker_count(std::uint64_t chunks, const Budget& budget);

/// Calls `work` once for each chunk. Chunks are started in order. `worker` is below worker_count(),
/// and no two calls with one `worker` overlap, so it can index scratch space; worker 0 is the
/// calling thread. The budget is enforced between chunks, so keep each to some milliseconds.
/// Progress is reported under `task`. The first exception ends the loop, and is rethrown here.
/// Starting the threads costs some tens of microseconds.
void parallel_for(std::uint64_t chunks, const Budget& budget, std::string_view task,
                  const std::function<void(std::uint64_t chunk, unsigned worker)>& work,
                  Progress progress = Progress::reported);

/// The same, until a call returns true. Returns the least chunk for which one does, whatever the
/// number of threads, or `chunks` if there is none.
std::uint64_t parallel_find(std::uint64_t chunks, const Budget& budget, std::string_view task,
                            const std::function<bool(std::uint64_t chunk, unsigned worker)>& work,
                            Progress progress = Progress::reported);

}  // namespace tfun::kernel
