// Sharing long work among the processes that mpirun has started.
#pragma once

#include <memory>

namespace tfun {

/// While one lives, the sweeps, walks, exact biases and searches that its thread calls are split
/// over the ranks. Every rank makes the same calls; rank 0 takes all decisions, keeps the
/// checkpoint, and has the answer that counts. Make at most one in a process, which must not use
/// MPI otherwise.
class Ranks {
 public:
  /// Loads MPI if this process is one of several under mpirun, and else does nothing. Throws
  /// InputError if tfun was built without MPI.
  Ranks();
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  /// Waits for the other ranks.
  ~Ranks();

  [[nodiscard]] unsigned rank() const;
  [[nodiscard]] unsigned count() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tfun
