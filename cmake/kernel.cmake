# Highway's headers alone: see src/kernel/simd.h.
find_path(TFUN_HIGHWAY_HEADERS hwy/highway.h REQUIRED)
include_directories(SYSTEM ${TFUN_HIGHWAY_HEADERS})
# Each of these includes itself once for every target.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*_simd.cpp)
set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# MPI is a module that the command opens under mpirun, from its own folder or from ../lib/tfun.
option(TFUN_MPI "Build the module for mpirun, if MPI is installed" ON)
if(TFUN_MPI AND NOT SKBUILD)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(TFUN_MPI AND MPI_CXX_FOUND)
  add_library(tfun_mpi MODULE src/mpi/transport.cpp)
  set_target_properties(tfun_mpi PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_include_directories(tfun_mpi PRIVATE src)
  target_link_libraries(tfun_mpi PRIVATE MPI::MPI_CXX)
  add_dependencies(tfun tfun_mpi)
endif()
