# Finds what the library links to, and lists it in MATCHSTREAM_DEPENDENCIES. tools/setup installs it.
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(Boost REQUIRED COMPONENTS iostreams)
find_library(ZSTD_LIBRARY zstd REQUIRED)
find_library(STXXL_LIBRARY stxxl REQUIRED)
find_library(XXHASH_LIBRARY xxhash REQUIRED)

# Headers only.
foreach(header stxxl/sorter fast_float/fast_float.h nlohmann/json.hpp archive.h)
  string(MAKE_C_IDENTIFIER "HEADER_${header}" variable)
  find_path(${variable} ${header} REQUIRED)
  include_directories(SYSTEM ${${variable}})
endforeach()

set(MATCHSTREAM_DEPENDENCIES
  Threads::Threads fmt::fmt Boost::iostreams ${ZSTD_LIBRARY} ${XXHASH_LIBRARY} ${STXXL_LIBRARY} ${CMAKE_DL_LIBS})
