// A helper sends one request and waits for one answer, so the leader only ever sends to a rank that
// is listening. A message is words, of which the first is its kind:
//
//   report   id, wanted, tally...    the chunks that it holds are done
//   ask      id, wanted              it has done nothing; what it holds goes back
//   goodbye                          it has left the command; this is answered in kind
//
//   chunks   first, end
//   result   tally...
//   failure  a character a word
#include "kernel/cluster.h"

#include <algorithm>
#include <mutex>
#include <thread>

#include "kernel/digest.h"
#include "kernel/parallel.h"

namespace tfun::kernel {
namespace {

namespace kind {
enum : std::uint64_t { report, ask, goodbye, chunks, result, failure };
}

/// Long enough that a thousand helpers leave the leader idle, and short enough to lose in a kill.
constexpr double batch_seconds = 0.25;

template <class Words>
std::vector<std::uint64_t> with_tail(std::vector<std::uint64_t> message, const Words& tail) {
  message.insert(message.end(), tail.begin(), tail.end());
  return message;
}

Tally work_batch(const Job& job, Chunks batch, const Budget& budget) {
  Tally total;
  std::mutex mutex;
  // Threaded chunks are asked for one at a time.
  parallel_for(
      batch.count(), budget, job.task,
      [&](std::uint64_t i, unsigned worker) {
        const Tally part = job.work(batch.first + i, worker);
        const std::lock_guard lock(mutex);
        merge_into(job, total, part);
      },
      Progress::silent);
  return total;
}

}  // namespace

Cluster::Cluster(const Transport& transport) : transport_(transport) {
  for (unsigned other = 1; rank() == 0 && other < ranks(); ++other) helpers_[other] = {};
}

Cluster::~Cluster() {
  closing_ = true;
  if (rank() == 0) {
    for (serve(0, nullptr); !helpers_.empty(); serve(0, nullptr))
      std::this_thread::sleep_for(pause());
  } else {
    send(0, {kind::goodbye});
    // After an interrupt, the answer to an earlier request may come first.
    const Budget patient({}, Budget::Work::long_by_name);
    while (await(patient).front() != kind::goodbye) {
    }
  }
  transport_.close();
}

Cluster*& Cluster::current() {
  thread_local Cluster* cluster = nullptr;
  return cluster;
}

std::uint64_t Cluster::new_id(std::uint64_t name) {
  return Digest().add(name).add(uses_of_name_[name]++).value();
}

std::chrono::microseconds Cluster::pause() const {
  using std::chrono::microseconds;
  const auto quiet =
      std::chrono::duration_cast<microseconds>(std::chrono::steady_clock::now() - last_heard_);
  return std::clamp(quiet / 8, microseconds(50), microseconds(2000));
}

void Cluster::send(unsigned to, const Message& message) const {
  transport_.send(to, message.data(), message.size());
}

std::optional<Cluster::Message> Cluster::receive(unsigned& from) {
  std::size_t count = 0;
  if (!transport_.probe(&from, &count)) return std::nullopt;
  Message message(count);
  transport_.receive(from, message.data(), count);
  last_heard_ = std::chrono::steady_clock::now();
  return message;
}

Cluster::Message Cluster::await(const Budget& budget) {
  last_heard_ = std::chrono::steady_clock::now();
  for (unsigned from = 0;; std::this_thread::sleep_for(pause())) {
    if (std::optional<Message> message = receive(from)) return *std::move(message);
    budget.throw_if_interrupted();
  }
}

void Cluster::hear(unsigned from, const Message& request, std::uint64_t id, Ledger* ledger) {
  Helper& helper = helpers_.at(from);
  // Chunks of a job that has been given up since are dropped.
  if (helper.holds.count() != 0 && helper.id == id && ledger != nullptr) {
    if (request.front() == kind::report) {
      ledger->finish(helper.holds, Tally(request.begin() + 3, request.end()));
    } else {
      ledger->give_back(helper.holds);
    }
  }
  if (request.front() == kind::goodbye) {
    helpers_.erase(from);
    send(from, {kind::goodbye});
  } else {
    helper = {.id = request.at(1), .wanted = request.at(2)};
  }
}

std::optional<Cluster::Message> Cluster::answer(Helper& helper, std::uint64_t id, Ledger* ledger) {
  if (const auto ended = published_.find(helper.id); ended != published_.end()) {
    Message message = ended->second.message;
    if (--ended->second.untold == 0) published_.erase(ended);
    return message;
  }
  if (closing_) return with_tail({kind::failure}, std::string_view("rank 0 has ended"));
  if (helper.id != id || ledger == nullptr) return std::nullopt;
  // Batches shrink towards the end, so that all ranks finish together.
  const std::uint64_t fair = std::max<std::uint64_t>(ledger->left() / (2 * ranks()), 1);
  helper.holds = ledger->take(std::min(helper.wanted.value_or(0), fair));
  if (helper.holds.count() == 0) return std::nullopt;
  return Message{kind::chunks, helper.holds.first, helper.holds.end};
}

void Cluster::serve(std::uint64_t id, Ledger* ledger) {
  unsigned from = 0;
  while (const std::optional<Message> request = receive(from)) hear(from, *request, id, ledger);
  for (auto& [other, helper] : helpers_) {
    if (!helper.wanted) continue;
    if (const std::optional<Message> message = answer(helper, id, ledger)) {
      helper.wanted.reset();
      send(other, *message);
    }
  }
}

void Cluster::publish(std::uint64_t id, const JobOutcome& outcome) {
  if (helpers_.empty()) return;
  published_[id] = {outcome.failure ? with_tail({kind::failure}, *outcome.failure)
                                    : with_tail({kind::result}, outcome.tally),
                    static_cast<unsigned>(helpers_.size())};
  serve(id, nullptr);
  last_heard_ = std::chrono::steady_clock::now();
}

JobOutcome Cluster::help(std::uint64_t id, const Job& job, const Budget& budget) {
  const std::uint64_t threads = job.threaded_chunks ? 1 : budget.threads();
  send(0, {kind::ask, id, threads});
  for (;;) {
    const Message answer = await(budget);
    if (answer.front() == kind::result) return {.tally = Tally(answer.begin() + 1, answer.end())};
    if (answer.front() == kind::failure)
      return {.failure = std::string(answer.begin() + 1, answer.end())};
    const Chunks batch{answer.at(1), answer.at(2)};
    try {
      const auto start = std::chrono::steady_clock::now();
      const Tally tally = work_batch(job, batch, budget);
      const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
      const double growth = std::min(batch_seconds / spent.count(), 16.0);
      const auto wanted = static_cast<std::uint64_t>(growth * static_cast<double>(batch.count()));
      send(0, with_tail({kind::report, id, job.threaded_chunks ? 1 : std::max(wanted, threads)},
                        tally));
    } catch (const OutOfBudget&) {
      // This rank's clock has run out, which ends its work and not the job.
      send(0, {kind::ask, id, 0});
    }
  }
}

}  // namespace tfun::kernel
