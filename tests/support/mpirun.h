// Starting ranks on this machine alone.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "support/paths.h"
#include "support/process.h"

namespace tfun::test {

inline bool has_mpi() {
  return is_installed("mpirun") && std::filesystem::exists(binary_dir() / "tfun_mpi.so");
}

/// Open MPI's mpirun, kept to shared memory and the loopback interface. Its leaks are not ours.
inline std::vector<std::string> local_mpirun() {
  return {"env",
          "ASAN_OPTIONS=detect_leaks=0",
          "OMPI_MCA_pml=ob1",
          "OMPI_MCA_btl=self,vader",
          "OMPI_MCA_oob_tcp_if_include=lo",
          "mpirun",
          "--allow-run-as-root",
          "--oversubscribe"};
}

}  // namespace tfun::test
