# A project from outside. It uses an installed tfun, or the sources in TFUN_SOURCE.
cmake_minimum_required(VERSION 3.20)
project(consumer CXX)

if(TFUN_SOURCE)
  add_subdirectory(${TFUN_SOURCE} tfun)
else()
  find_package(tfun 0.1 REQUIRED)
endif()
add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE tfun::tfun)
