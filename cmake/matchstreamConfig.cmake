# For find_package(matchstream). The library is static, so a program links to its dependencies too.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
find_dependency(Boost COMPONENTS iostreams)
include("${CMAKE_CURRENT_LIST_DIR}/matchstreamTargets.cmake")
