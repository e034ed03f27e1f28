// All that tfun needs of MPI. It lives in a module of its own (src/mpi), as loading MPI takes
// longer than most answers. Any failure ends every rank, as is MPI's way.
#pragma once

#include <cstddef>
#include <cstdint>

namespace tfun::kernel {

struct Transport {
  unsigned rank;
  unsigned ranks;
  void (*send)(unsigned to, const std::uint64_t* words, std::size_t count);
  /// Whether a message has come; if so, from whom and how long. Does not wait.
  bool (*probe)(unsigned* from, std::size_t* count);
  void (*receive)(unsigned from, std::uint64_t* words, std::size_t count);
  void (*close)();
};

/// The module's one symbol. Starts MPI.
extern "C" Transport tfun_open_transport();

}  // namespace tfun::kernel
