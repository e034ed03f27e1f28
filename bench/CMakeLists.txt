find_package(benchmark REQUIRED)

# The peers get every advantage; the library that they are set against is built as it ships.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(tfun_bench ${sources} ${PROJECT_SOURCE_DIR}/tests/support/process.cpp
               ${PROJECT_SOURCE_DIR}/tests/support/paths.cpp)
target_include_directories(tfun_bench PRIVATE . ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/tests)
target_compile_options(tfun_bench PRIVATE -O3 -march=native)
target_link_libraries(tfun_bench PRIVATE tfun fmt::fmt nlohmann_json::nlohmann_json benchmark::benchmark)
set_source_files_properties(${PROJECT_SOURCE_DIR}/tests/support/paths.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_DEFINITIONS "TFUN_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";TFUN_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")

file(CONFIGURE OUTPUT empty.cpp CONTENT "#include <iostream>\nint main() { std::cout.flush(); }\n")
add_executable(empty_program ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
add_dependencies(tfun_bench tfun_cli empty_program)
