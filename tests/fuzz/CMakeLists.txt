# Each *_fuzzer.cpp is a libFuzzer program. tools/fuzz runs them.
if(NOT MATCHSTREAM_SANITIZE OR MATCHSTREAM_SANITIZE STREQUAL "thread" OR NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  return()
endif()

# Coverage slows code down, so only what reads untrusted bytes gets it.
foreach(folder ingest/bytes ingest/formats ingest/formats/table stream verify)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${folder}/*.cpp)
  unite_by_folder(sources)
  set_property(SOURCE ${sources} TARGET_DIRECTORY matchstream APPEND PROPERTY COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
endforeach()

file(GLOB fuzzers CONFIGURE_DEPENDS *_fuzzer.cpp)
foreach(source IN LISTS fuzzers)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_compile_options(${name} PRIVATE -fsanitize=fuzzer)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(${name} PRIVATE test_support)
endforeach()
