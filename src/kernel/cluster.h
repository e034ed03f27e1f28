// How ranks share a job.
//
// Every rank runs the same command, but only rank 0, the leader, decides anything. Each other rank,
// a helper, asks it for chunks of the job that the helper has come to, and is told which to do, or
// how the job ended. There is no step that all ranks must take together. So a helper whose clock
// has led it to a job that the leader never runs can neither block the leader nor spoil a result:
// it waits, and is sent home at the end.
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kernel/ledger.h"
#include "kernel/transport.h"

namespace tfun::kernel {

/// How a job ended: its tally, or why it was given up.
struct JobOutcome {
  Tally tally{};
  std::optional<std::string> failure{};
};

class Cluster {
 public:
  explicit Cluster(const Transport& transport);
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  /// Waits until every rank is done.
  ~Cluster();

  /// That of this thread's Ranks. Null on other threads, and inside a job's chunks.
  static Cluster*& current();

  [[nodiscard]] unsigned rank() const { return transport_.rank; }
  [[nodiscard]] unsigned ranks() const { return transport_.ranks; }
  /// `name`, made different each time that it is asked for, alike on all ranks.
  std::uint64_t new_id(std::uint64_t name);
  /// How long to sleep before looking for messages again: longer, the longer none has come.
  [[nodiscard]] std::chrono::microseconds pause() const;

  // For the leader.

  /// Answers whatever has come. `ledger` is that of the running job `id`, or null.
  void serve(std::uint64_t id, Ledger* ledger);
  void publish(std::uint64_t id, const JobOutcome& outcome);

  /// For a helper: works on the job until the leader says how it ended.
  JobOutcome help(std::uint64_t id, const Job& job, const Budget& budget);

 private:
  using Message = std::vector<std::uint64_t>;
  struct Helper {
    /// The job that it works on or asks about.
    std::uint64_t id = 0;
    /// How many chunks it wants, while it waits for an answer.
    std::optional<std::uint64_t> wanted{};
    Chunks holds{};
  };
  struct Published {
    Message message;
    /// It is forgotten once every helper has it.
    unsigned untold;
  };

  void send(unsigned to, const Message& message) const;
  std::optional<Message> receive(unsigned& from);
  Message await(const Budget& budget);
  void hear(unsigned from, const Message& request, std::uint64_t id, Ledger* ledger);
  std::optional<Message> answer(Helper& helper, std::uint64_t id, Ledger* ledger);

  Transport transport_;
  std::map<std::uint64_t, std::uint64_t> uses_of_name_;
  std::chrono::steady_clock::time_point last_heard_ = std::chrono::steady_clock::now();
  /// Those that have not said goodbye, by rank.
  std::map<unsigned, Helper> helpers_;
  std::map<std::uint64_t, Published> published_;
  bool closing_ = false;
};

}  // namespace tfun::kernel
