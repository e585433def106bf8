# What `cmake --install` copies, and the .deb that `cpack` makes of it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME core)
install(TARGETS matchstream_cli)
install(TARGETS matchstream EXPORT matchstream_targets)
install(DIRECTORY include/matchstream TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/matchstream.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/matchstream.bash
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME matchstream)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs examples TYPE DOC)
if(TARGET matchstream_mpi)
  install(TARGETS matchstream_mpi COMPONENT mpi)
endif()

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/matchstream)
write_basic_package_version_file(matchstreamConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT matchstream_targets NAMESPACE matchstream:: FILE matchstreamTargets.cmake DESTINATION ${package_dir})
install(FILES cmake/matchstreamConfig.cmake ${PROJECT_BINARY_DIR}/matchstreamConfigVersion.cmake
  DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
# Only the core component, so that the package does not depend on MPI.
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};${PROJECT_NAME};core;/")
set(CPACK_PACKAGE_CONTACT "The matchstream authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Finds the largest or heaviest matching of a graph on disk in a few passes,
within a memory cap, and proves how good it is. Holds the command, the C++
library and its CMake package.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Loaded on first use, so dpkg-shlibdeps cannot see it.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libarchive13 | libarchive13t64")
# Needed only to link a program to the static library.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libboost-iostreams-dev, libfmt-dev, libstxxl-dev, libxxhash-dev, libzstd-dev")
include(CPack)
