find_package(CLI11 REQUIRED)

# The subcommands are a library, which `matchstream-mpi` and the manual's generator share with the command.
file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER command_sources EXCLUDE REGEX "/(main|manual)\\.cpp$")
unite_by_folder(command_sources)
add_library(matchstream_commands STATIC ${command_sources})
target_include_directories(matchstream_commands PUBLIC .)
target_link_libraries(matchstream_commands PUBLIC matchstream_internal PRIVATE CLI11::CLI11)
# It runs once, and builds faster so.
target_compile_options(matchstream_commands PRIVATE $<$<CONFIG:Release>:-Os> $<$<BOOL:${MATCHSTREAM_SANITIZE}>:-O0>)

add_executable(matchstream_cli main.cpp)
target_link_libraries(matchstream_cli PRIVATE matchstream_commands)
set_target_properties(matchstream_cli PROPERTIES OUTPUT_NAME matchstream RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(matchstream_manual manual.cpp)
target_link_libraries(matchstream_manual PRIVATE matchstream_commands)
set(manuals ${PROJECT_BINARY_DIR}/matchstream.1 ${PROJECT_BINARY_DIR}/matchstream.bash)
add_custom_command(OUTPUT ${manuals} COMMAND matchstream_manual ${manuals} DEPENDS matchstream_manual VERBATIM)
add_custom_target(manuals ALL DEPENDS ${manuals})
