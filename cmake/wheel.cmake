# What goes into the wheel beside python/tfun: the module, the native command, and the shared
# libraries that they load. The two get a copy each, as installers differ in how far apart they put
# a package and a command.
install(TARGETS tfun_python LIBRARY DESTINATION tfun)
install(TARGETS tfun_cli RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
set_target_properties(tfun_python PROPERTIES INSTALL_RPATH $ORIGIN/lib)
set_target_properties(tfun_cli PROPERTIES INSTALL_RPATH $ORIGIN/../lib/tfun)
foreach(target tfun_python tfun_cli)
  # RPATH, unlike RUNPATH, also holds for the libraries' own dependencies.
  target_link_options(${target} PRIVATE LINKER:--disable-new-dtags)
endforeach()

install(CODE "set(destinations \"\${CMAKE_INSTALL_PREFIX}/tfun/lib\" \"${SKBUILD_DATA_DIR}/lib/tfun\")")
install(CODE [[
  # Those that are left out are on every system that has Python.
  file(GET_RUNTIME_DEPENDENCIES MODULES $<TARGET_FILE:tfun_python> EXECUTABLES $<TARGET_FILE:tfun_cli>
       RESOLVED_DEPENDENCIES_VAR libraries
       PRE_EXCLUDE_REGEXES "^ld-" "^lib(c|m|dl|rt|pthread|z|gcc_s|stdc\\+\\+)\\.so")
  foreach(library ${libraries})
    # A wheel holds no symbolic links.
    get_filename_component(name ${library} NAME)
    file(REAL_PATH ${library} library)
    foreach(destination ${destinations})
      file(INSTALL ${library} DESTINATION ${destination} RENAME ${name})
    endforeach()
  endforeach()
]])

include(cmake/licences.cmake)
set(licences ${SKBUILD_METADATA_DIR}/licenses)
tfun_install_licences(${licences} ${TFUN_LINKED_IN} libgmp-dev libfmt-dev libbdd-dev libpng-dev)
file(GLOB notice ${nanobind_DIR}/../../nanobind-*.dist-info/licenses/LICENSE)
if(notice)
  install(FILES ${notice} DESTINATION ${licences} RENAME nanobind.txt)
endif()
# The hash table inside nanobind has its notice at the top of its header.
file(READ ${nanobind_DIR}/../ext/robin_map/include/tsl/robin_map.h header)
string(REGEX MATCH "^/[^#]*" notice "${header}")
file(WRITE ${PROJECT_BINARY_DIR}/robin-map.txt "${notice}")
install(FILES ${PROJECT_BINARY_DIR}/robin-map.txt DESTINATION ${licences})
