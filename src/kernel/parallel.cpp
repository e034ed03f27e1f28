// Threads are started for each loop and joined at its end. A pool would save microseconds, and
// would not survive a fork of the Python process that holds it.
#include "kernel/parallel.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace tfun::kernel {

unsigned worker_count(std::uint64_t chunks, const Budget& budget) {
  return chunks <= 1 ? 1 : std::min<std::uint64_t>(chunks, budget.threads());
}

std::uint64_t parallel_find(std::uint64_t chunks, const Budget& budget, std::string_view task,
                            const std::function<bool(std::uint64_t, unsigned)>& work,
                            Progress progress) {
  const bool reports = progress == Progress::reported && chunks > 1;
  std::atomic<std::uint64_t> next = 0;
  std::atomic<bool> stop = false;
  std::mutex mutex;
  std::uint64_t found = chunks;
  std::exception_ptr failure;

  const auto take_chunks = [&](unsigned worker) {
    try {
      // A chunk that was taken is always run, so every chunk below a hit has been tried.
      while (!stop) {
        const std::uint64_t chunk = next++;
        if (chunk >= chunks) return;
        budget.enforce(task);
        if (reports && worker == 0) budget.progress(task, static_cast<double>(chunk) / chunks);
        if (!work(chunk, worker)) continue;
        const std::lock_guard lock(mutex);
        found = std::min(found, chunk);
        stop = true;
      }
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
      stop = true;
    }
  };

  const unsigned workers = worker_count(chunks, budget);
  std::vector<std::thread> threads;
  threads.reserve(workers - 1);
  try {
    for (unsigned worker = 1; worker < workers; ++worker) threads.emplace_back(take_chunks, worker);
  } catch (const std::system_error&) {
    // The system has no more threads to give; those that run take all the chunks.
  }
  take_chunks(0);
  for (std::thread& thread : threads) thread.join();
  if (reports) budget.progress(task, 1);
  if (failure) std::rethrow_exception(failure);
  return found;
}

void parallel_for(std::uint64_t chunks, const Budget& budget, std::string_view task,
                  const std::function<void(std::uint64_t, unsigned)>& work, Progress progress) {
  parallel_find(
      chunks, budget, task,
      [&](std::uint64_t chunk, unsigned worker) {
        work(chunk, worker);
        return false;
      },
      progress);
}

}  // namespace tfun::kernel
