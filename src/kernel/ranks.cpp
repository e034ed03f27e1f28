#include "tfun/ranks.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <string_view>

#include "kernel/cluster.h"

namespace tfun {
namespace {

/// By what Open MPI's launcher, and MPICH's and Slurm's, put in the environment.
bool is_one_of_several_ranks() {
  const char* const choice = std::getenv("TFUN_MPI");
  if (choice != nullptr && std::string_view(choice) == "off") return false;
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* const size = std::getenv(name)) return std::strtol(size, nullptr, 10) > 1;
  }
  return false;
}

kernel::Transport load_transport() {
  std::error_code ignored;
  const std::filesystem::path folder =
      std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const char* place : {"tfun_mpi.so", "../lib/tfun/tfun_mpi.so"}) {
    if (folder.empty() || !std::filesystem::exists(folder / place, ignored)) continue;
    // MPI's own plug-ins look for its symbols.
    void* const module = dlopen((folder / place).c_str(), RTLD_NOW | RTLD_GLOBAL);
    void* const entry = module != nullptr ? dlsym(module, "tfun_open_transport") : nullptr;
    if (entry == nullptr) throw InputError(fmt::format("cannot load MPI: {}", dlerror()));
    return reinterpret_cast<decltype(&kernel::tfun_open_transport)>(entry)();
  }
  throw InputError(
      "started under mpirun, but built without MPI: tfun_mpi.so is neither beside the program nor "
      "in "
      "../lib/tfun (TFUN_MPI=off lets each rank work alone)");
}

}  // namespace

struct Ranks::State {
  kernel::Cluster cluster{load_transport()};
};

Ranks::Ranks() {
  if (!is_one_of_several_ranks()) return;
  state_ = std::make_unique<State>();
  kernel::Cluster::current() = &state_->cluster;
}

Ranks::~Ranks() { kernel::Cluster::current() = nullptr; }

unsigned Ranks::rank() const { return state_ ? state_->cluster.rank() : 0; }
unsigned Ranks::count() const { return state_ ? state_->cluster.ranks() : 1; }

}  // namespace tfun
