// The module that tfun opens under mpirun.
#include "kernel/transport.h"

#include <mpi.h>

namespace tfun::kernel {
namespace {

constexpr int tag = 0;

void send(unsigned to, const std::uint64_t* words, std::size_t count) {
  MPI_Send(words, static_cast<int>(count), MPI_UINT64_T, static_cast<int>(to), tag, MPI_COMM_WORLD);
}

bool probe(unsigned* from, std::size_t* count) {
  int arrived = 0;
  MPI_Status status;
  // A first probe may only fetch the message, and a second one see it.
  for (int attempt = 0; attempt < 2 && arrived == 0; ++attempt) {
    MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &arrived, &status);
  }
  if (arrived == 0) return false;
  int words = 0;
  MPI_Get_count(&status, MPI_UINT64_T, &words);
  *from = status.MPI_SOURCE;
  *count = words;
  return true;
}

void receive(unsigned from, std::uint64_t* words, std::size_t count) {
  MPI_Recv(words, static_cast<int>(count), MPI_UINT64_T, static_cast<int>(from), tag,
           MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

void close() { MPI_Finalize(); }

}  // namespace

Transport tfun_open_transport() {
  // Rank 0 answers the others from a thread of its own, but never from two at once.
  int granted = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &granted);
  if (granted < MPI_THREAD_SERIALIZED) MPI_Abort(MPI_COMM_WORLD, 2);
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  return {static_cast<unsigned>(rank), static_cast<unsigned>(ranks), send, probe, receive, close};
}

}  // namespace tfun::kernel
