option(MATCHSTREAM_BENCHMARKS "Build the programs that tools/bench runs" OFF)
if(NOT MATCHSTREAM_BENCHMARKS)
  return()
endif()

find_package(benchmark REQUIRED)
find_library(LEMON_LIBRARY lemon REQUIRED)

add_executable(bench_baseline baseline.cpp)
target_link_libraries(bench_baseline PRIVATE matchstream_internal ${LEMON_LIBRARY})
target_compile_options(bench_baseline PRIVATE -O3)

add_executable(bench_kernels kernels.cpp)
target_link_libraries(bench_kernels PRIVATE matchstream_internal benchmark::benchmark_main)
