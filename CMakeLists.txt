cmake_minimum_required(VERSION 3.22)
project(matchstream VERSION 0.1.0 DESCRIPTION "Maximum matchings of graphs larger than RAM" LANGUAGES CXX)

option(BUILD_TESTING "Build the tests" ON)
option(MATCHSTREAM_WERROR "Treat warnings as errors" OFF)
set(MATCHSTREAM_SANITIZE OFF CACHE STRING "ON for AddressSanitizer and UndefinedBehaviorSanitizer, or thread")

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(CompilerSettings)
include(Dependencies)
include(Units)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp passes/*.cpp)
unite_by_folder(library_sources)
add_library(matchstream STATIC ${library_sources})
add_library(matchstream::matchstream ALIAS matchstream)
target_compile_features(matchstream PUBLIC cxx_std_20)
target_compile_definitions(matchstream PRIVATE MATCHSTREAM_VERSION="${PROJECT_VERSION}")
target_include_directories(matchstream
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>
  PRIVATE src passes)
target_link_libraries(matchstream PRIVATE ${MATCHSTREAM_DEPENDENCIES})

# The command, the tests and the benchmarks also see the internal headers.
add_library(matchstream_internal INTERFACE)
target_include_directories(matchstream_internal INTERFACE src passes)
target_link_libraries(matchstream_internal INTERFACE matchstream ${MATCHSTREAM_DEPENDENCIES})

add_subdirectory(tools)
include(Install)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
