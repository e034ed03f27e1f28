# cmake --install, find_package(tfun), and the .deb of cpack.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS tfun_cli)
install(TARGETS tfun EXPORT tfun INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/tfun TYPE INCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(FILES README.md TYPE DOC OPTIONAL)
install(FILES LICENSE TYPE DOC RENAME copyright)
include(cmake/licences.cmake)
tfun_install_licences(${CMAKE_INSTALL_DOCDIR}/licenses ${TFUN_LINKED_IN})
if(TARGET tfun_mpi)
  # The command looks for it here, whatever the system calls its folder of libraries.
  install(TARGETS tfun_mpi LIBRARY DESTINATION ${CMAKE_INSTALL_BINDIR}/../lib/tfun)
endif()

# The command writes these two from its own declarations.
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
foreach(flag manual completion)
  install(CODE "execute_process(COMMAND \"$<TARGET_FILE:tfun_cli>\" --${flag}
                OUTPUT_FILE \"${generated}/${flag}\" COMMAND_ERROR_IS_FATAL ANY)")
endforeach()
install(FILES ${generated}/manual DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 RENAME tfun.1)
install(FILES ${generated}/completion DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME tfun)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/tfun)
install(EXPORT tfun NAMESPACE tfun:: FILE tfun-targets.cmake DESTINATION ${package})
write_basic_package_version_file(${generated}/tfun-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/tfun-config.cmake ${generated}/tfun-config-version.cmake DESTINATION ${package})

if(top_level)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The tfun authors")
  set(CPACK_PACKAGE_DESCRIPTION "The tfun command, and its C++ library with a CMake package.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # libtfun.a is static, so a program that uses it links these too.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
      "libgmp-dev, libasmjit-dev, libcadical-dev, libbdd-dev, libfmt-dev, libpng-dev, zlib1g-dev")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, openmpi-bin")
  include(CPack)
endif()
