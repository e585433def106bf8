set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(NOT MPI_CXX_FOUND)
  message(STATUS "No MPI: matchstream-mpi is not built")
  return()
endif()

file(GLOB mpi_sources CONFIGURE_DEPENDS *.cpp)
unite_by_folder(mpi_sources)
add_executable(matchstream_mpi ${mpi_sources})
target_link_libraries(matchstream_mpi PRIVATE matchstream_commands MPI::MPI_CXX)
set_target_properties(matchstream_mpi PROPERTIES
  OUTPUT_NAME matchstream-mpi RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
