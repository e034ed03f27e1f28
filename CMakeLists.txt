cmake_minimum_required(VERSION 3.20)
project(tfun VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Proves that a word function is a permutation, or a single cycle")

option(TFUN_TESTS "Build the tests" OFF)
option(TFUN_BENCH "Build the benchmarks" OFF)
option(TFUN_UNITY "Compile each folder in a few large units: faster once, slower to edit" ON)
option(TFUN_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# The hot loops are generated at run time or written with Highway; -O3 only slows the build.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_UNITY_BUILD ${TFUN_UNITY})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16 CACHE STRING "Files in one unit; 0 for a whole folder")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# GCC 12 reports overlaps that are not there when it inlines std::string's operator+.
add_compile_options(-Wall -Wextra -Wshadow -fno-semantic-interposition
                    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
if(TFUN_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/dependencies.cmake)

add_library(tfun STATIC)
add_library(tfun::tfun ALIAS tfun)
target_include_directories(tfun PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(tfun PUBLIC cxx_std_20)
target_link_libraries(tfun PUBLIC ${TFUN_PUBLIC_LIBRARIES} PRIVATE ${TFUN_PRIVATE_LIBRARIES})

foreach(folder core lang kernel prove series use)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/${folder}/*.cpp)
  if(sources)
    add_library(tfun_${folder} OBJECT ${sources})
    target_include_directories(tfun_${folder} PRIVATE include src)
    target_link_libraries(tfun_${folder} PRIVATE ${TFUN_PUBLIC_LIBRARIES} ${TFUN_PRIVATE_LIBRARIES})
    target_sources(tfun PRIVATE $<TARGET_OBJECTS:tfun_${folder}>)
  endif()
endforeach()
include(cmake/kernel.cmake OPTIONAL)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(tfun_cli ${sources})
set_target_properties(tfun_cli PROPERTIES OUTPUT_NAME tfun)
target_compile_definitions(tfun_cli PRIVATE TFUN_VERSION="${PROJECT_VERSION}")
# It only parses flags and prints, and its two header libraries are slow to optimise.
target_compile_options(tfun_cli PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(tfun_cli PRIVATE tfun fmt::fmt CLI11::CLI11 nlohmann_json::nlohmann_json)

if(TFUN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(TFUN_BENCH)
  add_subdirectory(bench)
endif()
