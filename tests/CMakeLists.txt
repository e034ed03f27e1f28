# One executable a folder. A test that must run the command finds it through support/process.h.
find_package(GTest REQUIRED)
include(GoogleTest)

# GoogleTest's macros are slow to optimise, and the work is done in the library.
add_compile_options(-O0)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${sources})
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_compile_options(test_support PRIVATE -O1)
target_link_libraries(test_support PUBLIC tfun fmt::fmt nlohmann_json::nlohmann_json)
set_source_files_properties(support/paths.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_DEFINITIONS "TFUN_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";TFUN_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")

foreach(folder core lang kernel prove series use cli fuzz)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_support GTest::gmock GTest::gtest_main)
  gtest_discover_tests(test_${folder} DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${folder} TIMEOUT 300)
endforeach()

add_dependencies(test_cli tfun_cli)
