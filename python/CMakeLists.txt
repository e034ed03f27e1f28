find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
nanobind_add_module(tfun_python NB_SUPPRESS_WARNINGS ${sources})
set_target_properties(tfun_python PROPERTIES OUTPUT_NAME _core)
# Most of their time goes on the headers that they share.
set_target_properties(tfun_python nanobind-static PROPERTIES UNITY_BUILD ON)
set_target_properties(nanobind-static PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(nanobind-static PRIVATE -w)
target_compile_definitions(tfun_python PRIVATE TFUN_VERSION="${PROJECT_VERSION}")
target_link_libraries(tfun_python PRIVATE tfun)
# With the archives' symbols hidden, code that was compiled for executables can be linked in; see
# also bindings/stderr.cpp.
target_link_options(tfun_python PRIVATE LINKER:--exclude-libs,ALL LINKER:--wrap=stderr)
