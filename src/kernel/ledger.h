// Which of a job's chunks are waiting, which are being worked on, and what the rest came to.
#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <vector>

#include "kernel/job.h"

namespace tfun::kernel {

/// The chunks from `first` up to, and not including, `end`.
struct Chunks {
  std::uint64_t first = 0;
  std::uint64_t end = 0;

  [[nodiscard]] std::uint64_t count() const { return end - first; }
};

/// A job at one instant. Each chunk is either in `left` or in `tally`, so that nothing is lost or
/// counted twice by a run that goes on from here.
struct JobRecord {
  std::vector<Chunks> left;
  Tally tally{};
};

/// Job::merge, where either tally may be empty.
void merge_into(const Job& job, Tally& total, const Tally& part);

/// Safe to call from several threads.
class Ledger {
 public:
  /// `job` must outlive it.
  Ledger(const Job& job, JobRecord start);

  /// The lowest chunks that wait: `most` at most, and none if there are none.
  Chunks take(std::uint64_t most);
  /// What was taken comes back through one of these.
  void finish(Chunks chunks, const Tally& tally);
  void give_back(Chunks chunks);

  /// How many chunks are waiting or taken.
  [[nodiscard]] std::uint64_t left() const;
  [[nodiscard]] JobRecord record() const;

 private:
  [[nodiscard]] bool is_settled() const;

  const Job& job_;
  mutable std::mutex mutex_;
  /// From each run's first chunk to its end.
  std::map<std::uint64_t, std::uint64_t> waiting_;
  std::map<std::uint64_t, std::uint64_t> taken_;
  std::uint64_t left_ = 0;
  Tally tally_;
};

}  // namespace tfun::kernel
