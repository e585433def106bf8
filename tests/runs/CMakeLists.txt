add_dependencies(test_runs matchstream_cli)
# Routes the library's system calls through faults_test.cpp.
target_link_options(test_runs PRIVATE LINKER:--wrap=pread,--wrap=write,--wrap=fsync)
