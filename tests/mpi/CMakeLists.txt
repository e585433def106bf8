if(TARGET matchstream_mpi)
  add_dependencies(test_mpi matchstream_cli matchstream_mpi)
endif()
