# find_package(tfun) gives the target tfun::tfun.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
find_dependency(PNG)
find_dependency(ZLIB)
include(${CMAKE_CURRENT_LIST_DIR}/tfun-targets.cmake)
