# The extension under the Python package. setup.py builds it; a test build only lists it, for the linters.
option(MATCHSTREAM_PYTHON "Require and build the Python extension" OFF)
if(MATCHSTREAM_PYTHON)
  set(required REQUIRED)
elseif(BUILD_TESTING)
  # The system's Python is the one that sees the system's NumPy, SciPy and NetworkX.
  find_program(Python3_EXECUTABLE python3 HINTS /usr/bin)
else()
  return()
endif()

find_package(Python3 COMPONENTS Interpreter Development.Module ${required})
find_path(PYBIND11_HEADERS pybind11/pybind11.h ${required})
if(NOT Python3_FOUND OR NOT PYBIND11_HEADERS)
  return()
endif()

Python3_add_library(matchstream_python MODULE core.cpp)
target_include_directories(matchstream_python SYSTEM PRIVATE ${PYBIND11_HEADERS})
target_link_libraries(matchstream_python PRIVATE matchstream_internal)
target_compile_options(matchstream_python PRIVATE -Os)
target_link_options(matchstream_python PRIVATE $<$<CONFIG:Release>:-s>)
set_target_properties(matchstream_python PROPERTIES
  OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden EXCLUDE_FROM_ALL $<NOT:$<BOOL:${MATCHSTREAM_PYTHON}>>)
