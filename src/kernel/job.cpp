#include "kernel/job.h"

#include <mutex>

#include "kernel/parallel.h"

namespace tfun::kernel {

void add_tallies(Tally& total, const Tally& part) {
  for (std::size_t i = 0; i < total.size(); ++i) total[i] += part.at(i);
}

void append_tallies(Tally& total, const Tally& part) {
  total.insert(total.end(), part.begin(), part.end());
}

struct Jobs::State {
  const Budget& budget;
};

Jobs::Jobs(const Budget& budget, const Program& /*subject*/, std::string_view /*settings*/)
    : state_(new State{budget}) {}

Jobs::~Jobs() = default;

Tally Jobs::run(const Job& job) {
  const Budget& budget = state_->budget;
  budget.require_time(job.chunk_seconds * job.chunks / worker_count(job.chunks, budget), job.task);
  std::mutex mutex;
  Tally total;
  std::mutex one_at_a_time;
  parallel_find(job.chunks, budget, job.task, [&](std::uint64_t chunk, unsigned worker) {
    std::unique_lock turn(one_at_a_time, std::defer_lock);
    if (job.threaded_chunks) turn.lock();
    const Tally part = job.work(chunk, worker);
    const std::lock_guard lock(mutex);
    if (total.empty()) {
      total = part;
    } else if (!part.empty()) {
      job.merge(total, part);
    }
    return job.settled && !total.empty() && job.settled(total);
  });
  return total;
}

unsigned Jobs::ranks() const { return 1; }

std::uint64_t Jobs::agree(std::uint64_t value) { return value; }

}  // namespace tfun::kernel
