# Sets TFUN_PUBLIC_LIBRARIES and TFUN_PRIVATE_LIBRARIES.
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)

# These ship no CMake package, or none that can be relied on.
foreach(name gmp gmpxx asmjit cadical bdd)
  find_library(TFUN_LIBRARY_${name} ${name} REQUIRED)
endforeach()

set(TFUN_PUBLIC_LIBRARIES ${TFUN_LIBRARY_gmpxx} ${TFUN_LIBRARY_gmp})
set(TFUN_PRIVATE_LIBRARIES ${TFUN_LIBRARY_asmjit} ${TFUN_LIBRARY_cadical} ${TFUN_LIBRARY_bdd}
    fmt::fmt PNG::PNG ZLIB::ZLIB Threads::Threads ${CMAKE_DL_LIBS})
