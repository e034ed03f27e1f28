// Long work that is shared among threads and MPI ranks, and that outlives a kill.
//
// A job is a row of numbered chunks. Each gives a tally, and tallies merge in any order, so the
// result does not depend on who did which chunk, or in which run.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/budget.h"
#include "core/program.h"

namespace tfun::kernel {

/// Of any length. The empty tally stands for "no chunk yet", and is never passed to a merge.
using Tally = std::vector<std::uint64_t>;

/// Merges: word by word, for tallies of one length; and one after the other, for records that
/// carry their own number and are sorted afterwards.
void add_tallies(Tally& total, const Tally& part);
void append_tallies(Tally& total, const Tally& part);

struct Job {
  /// For the progress bar and for errors: "the sweep".
  std::string task;
  /// Tells this job from the others of its Jobs: "round 7". One key must mean one result.
  std::string key;
  /// Must not depend on the number of threads or ranks. Some milliseconds each is a good size.
  std::uint64_t chunks = 0;
  /// Called from several threads; `worker` is below Budget::threads(), as in parallel_for.
  std::function<Tally(std::uint64_t chunk, unsigned worker)> work;
  /// Associative and commutative, as far as the caller can tell.
  std::function<void(Tally& total, const Tally& part)> merge = add_tallies;
  /// If set and true of the tally so far, no later chunk is started. All earlier ones are done.
  std::function<bool(const Tally&)> settled{};
  /// One thread's time for one chunk. If the chunks that are left cannot end in the budget, the job
  /// is not started (except under a checkpoint), and OutOfBudget says what it would cost.
  double chunk_seconds = 0;
  /// `work` uses every thread itself, so a rank runs one chunk at a time.
  bool threaded_chunks = false;
};

/// The jobs of one call, in a row, under one Limits::checkpoint. A resumed call runs the same jobs
/// again, and those that had ended return at once. Under mpirun every rank runs the same jobs, and
/// each gets the whole result. One that is made while another lives on the same thread is a part of
/// that call, and writes to its checkpoint.
class Jobs {
 public:
  /// `subject` and `settings` (the command, its seed, ...) say which call this is. Throws
  /// InputError if the checkpoint is damaged, or is that of another call. `budget` must outlive it.
  Jobs(const Budget& budget, const Program& subject, std::string_view settings);
  Jobs(const Jobs&) = delete;
  Jobs& operator=(const Jobs&) = delete;
  ~Jobs();

  /// The merged tally. Throws OutOfBudget or Interrupted, after saving what is done.
  Tally run(const Job& job);
  /// Rank 0's `value`, on every rank. Pass through it whatever is read from a clock and decides
  /// which job comes next.
  std::uint64_t agree(std::uint64_t value);
  /// How many processes share the jobs.
  [[nodiscard]] unsigned ranks() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tfun::kernel
