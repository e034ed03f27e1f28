// On the leading rank, which is the only one without mpirun, the threads take chunks from a ledger.
// If there are helpers or a checkpoint, one more thread, the clerk, serves them from the same
// ledger; so neither waits for a chunk to end.
#include "kernel/job.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <optional>
#include <thread>
#include <utility>

#include "kernel/checkpoint.h"
#include "kernel/cluster.h"
#include "kernel/digest.h"
#include "kernel/parallel.h"

namespace tfun::kernel {
namespace {

/// Gives a variable another value until the end of the scope.
template <class Value>
class Replaced {
 public:
  Replaced(Value& variable, Value value)
      : variable_(variable), old_(std::exchange(variable, value)) {}
  Replaced(const Replaced&) = delete;
  Replaced& operator=(const Replaced&) = delete;
  ~Replaced() { variable_ = old_; }

 private:
  Value& variable_;
  Value old_;
};

/// That of the outermost Jobs on this thread.
Checkpoint*& open_checkpoint() {
  thread_local Checkpoint* checkpoint = nullptr;
  return checkpoint;
}

void require_recognisable(const Program& subject) {
  for (const auto& table : subject.tables) {
    if (table->index_bits() <= largest_digested_table && table->value_bits() <= 64) continue;
    throw InputError(
        fmt::format("--checkpoint: a table of more than 2^{} entries, or of more than 64 bits an "
                    "entry, is too large to be recognised again",
                    largest_digested_table));
  }
}

/// Returns when no chunk is left, or `stop` is set.
void work_off(const Job& job, Ledger& ledger, const Budget& budget, bool has_helpers,
              std::atomic<bool>& stop) {
  const auto take_chunks = [&](unsigned worker) {
    while (!stop && ledger.left() != 0) {
      budget.enforce(job.task);
      if (worker == 0 && job.chunks > 1) {
        budget.progress(job.task,
                        1 - static_cast<double>(ledger.left()) / static_cast<double>(job.chunks));
      }
      const Chunks chunk = ledger.take(1);
      if (chunk.count() != 0) {
        ledger.finish(chunk, job.work(chunk.first, worker));
      } else if (has_helpers) {
        // A helper may yet give chunks back.
        std::this_thread::sleep_for(std::chrono::microseconds(200));
      } else {
        return;
      }
    }
  };
  if (ledger.left() == 0) return;
  parallel_for(
      job.threaded_chunks ? 1 : worker_count(ledger.left(), budget), budget, job.task,
      [&](std::uint64_t /*turn*/, unsigned worker) {
        try {
          take_chunks(worker);
        } catch (...) {
          stop = true;
          throw;
        }
      },
      Progress::silent);
}

}  // namespace

void add_tallies(Tally& total, const Tally& part) {
  for (std::size_t i = 0; i < total.size(); ++i) total[i] += part.at(i);
}

void append_tallies(Tally& total, const Tally& part) {
  total.insert(total.end(), part.begin(), part.end());
}

struct Jobs::State {
  const Budget& budget;
  Cluster* cluster = Cluster::current();
  std::optional<Checkpoint> own_checkpoint{};
  Checkpoint* checkpoint = nullptr;
  Digest call{};
  /// Of the call and of every job so far. Ranks share a job only if they came to it the same way.
  Digest history{};

  [[nodiscard]] unsigned ranks() const { return cluster != nullptr ? cluster->ranks() : 1; }

  void require_time(const Job& job, std::uint64_t chunks) const {
    // Under a checkpoint nothing that is begun is wasted.
    if (checkpoint != nullptr || job.chunk_seconds == 0 || chunks == 0) return;
    const double threads = budget.threads();
    const double left = static_cast<double>(chunks);
    const double at_once = job.threaded_chunks ? threads * std::min<double>(ranks(), left)
                                               : std::min(threads * ranks(), left);
    budget.require_time(job.chunk_seconds * left / at_once, job.task);
  }

  void clerk(Ledger& ledger, std::uint64_t name, std::uint64_t id, const std::future<void>& done) {
    using std::chrono::microseconds;
    do {
      if (cluster != nullptr) cluster->serve(id, &ledger);
      if (checkpoint != nullptr && checkpoint->is_due()) {
        checkpoint->update(name, ledger.record());
        checkpoint->save();
      }
    } while (done.wait_for(cluster != nullptr ? cluster->pause() : microseconds(100'000)) !=
             std::future_status::ready);
  }

  void work_with_clerk(const Job& job, Ledger& ledger, std::uint64_t name, std::uint64_t id) {
    std::atomic<bool> stop = false;
    if (cluster == nullptr && checkpoint == nullptr)
      return work_off(job, ledger, budget, false, stop);
    std::future<void> clerk_ended;
    {
      // Leaving this block in any way breaks the promise, which sends the clerk home.
      std::promise<void> done;
      clerk_ended = std::async(std::launch::async, [&, over = done.get_future()] {
        try {
          clerk(ledger, name, id, over);
        } catch (...) {
          stop = true;
          throw;
        }
      });
      work_off(job, ledger, budget, cluster != nullptr, stop);
    }
    clerk_ended.get();
  }

  /// `name` is the job's in the checkpoint, and `id` among the ranks.
  Tally lead(const Job& job, std::uint64_t name, std::uint64_t id) {
    std::optional<JobRecord> saved = checkpoint != nullptr ? checkpoint->find(name) : std::nullopt;
    if (saved && saved->left.empty()) return std::move(saved->tally);
    Ledger ledger(job, std::move(saved).value_or(JobRecord{{{0, job.chunks}}}));
    require_time(job, ledger.left());
    const auto close = [&] {
      if (job.chunks > 1) budget.progress(job.task, 1);
      if (checkpoint == nullptr) return;
      checkpoint->update(name, ledger.record());
      if (ledger.left() != 0 || checkpoint->is_due()) checkpoint->save();
    };
    try {
      work_with_clerk(job, ledger, name, id);
    } catch (...) {
      close();
      throw;
    }
    close();
    return ledger.record().tally;
  }

  /// What `decide` gives on the leader, on every rank.
  Tally share(const Job& job, std::uint64_t name,
              const std::function<Tally(std::uint64_t id)>& decide) {
    // A job that is started inside a chunk stays on its rank, and out of this checkpoint.
    const Replaced<Cluster*> no_cluster(Cluster::current(), nullptr);
    const Replaced<Checkpoint*> no_checkpoint(open_checkpoint(), nullptr);
    if (cluster == nullptr) return decide(0);
    const std::uint64_t id = cluster->new_id(history.add(name).value());
    JobOutcome outcome;
    if (cluster->rank() != 0) {
      outcome = cluster->help(id, job, budget);
    } else {
      try {
        outcome.tally = decide(id);
      } catch (const OutOfBudget& error) {
        outcome.failure = error.what();
      }
      cluster->publish(id, outcome);
    }
    if (outcome.failure) throw OutOfBudget(*outcome.failure);
    return outcome.tally;
  }
};

Jobs::Jobs(const Budget& budget, const Program& subject, std::string_view settings)
    : state_(new State{budget}) {
  const std::string& file = budget.limits().checkpoint;
  if (file.empty() && state_->cluster == nullptr) return;
  state_->history = state_->call.add(subject).add(settings);
  if (file.empty() || (state_->cluster != nullptr && state_->cluster->rank() != 0)) return;
  require_recognisable(subject);
  if (open_checkpoint() == nullptr) {
    open_checkpoint() = &state_->own_checkpoint.emplace(file, state_->call.value());
  }
  state_->checkpoint = open_checkpoint();
}

Jobs::~Jobs() {
  if (!state_->own_checkpoint) return;
  open_checkpoint() = nullptr;
  try {
    state_->own_checkpoint->save();
  } catch (const std::exception&) {
    // The answer stands, and the file keeps its last state, which is about a second older.
  }
}

Tally Jobs::run(const Job& job) {
  const std::uint64_t name = Digest(state_->call).add(job.key).add(job.chunks).value();
  return state_->share(job, name, [&](std::uint64_t id) { return state_->lead(job, name, id); });
}

std::uint64_t Jobs::agree(std::uint64_t value) {
  return state_->share({}, 0, [&](std::uint64_t /*id*/) { return Tally{value}; }).front();
}

unsigned Jobs::ranks() const { return state_->ranks(); }

}  // namespace tfun::kernel
