# The Debian packages whose code is inside the command, from archives or headers.
set(TFUN_LINKED_IN libasmjit-dev libcadical-dev libhwy-dev libcli11-dev nlohmann-json3-dev)

# Installs each package's notice, and the licences to which it refers, where the system has them.
function(tfun_install_licences destination)
  foreach(package ${ARGN})
    set(notice /usr/share/doc/${package}/copyright)
    if(NOT EXISTS ${notice})
      message(STATUS "No notice of ${package} to install: add it before you pass the result on")
      continue()
    endif()
    file(READ ${notice} text)
    file(REAL_PATH ${notice} notice)
    install(FILES ${notice} DESTINATION ${destination} RENAME ${package}.txt)
    string(REGEX MATCHALL "/usr/share/common-licenses/[A-Za-z]+-[0-9](\\.[0-9])?" licences "${text}")
    install(FILES ${licences} DESTINATION ${destination} OPTIONAL)
  endforeach()
endfunction()
