# A project of its own, built against an installed matchstream.
cmake_minimum_required(VERSION 3.22)
project(matchstream_examples LANGUAGES CXX)

find_package(matchstream 0.1 REQUIRED)

foreach(example match_and_verify own_algorithm)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE matchstream::matchstream)
endforeach()
