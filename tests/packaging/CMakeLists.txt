# The product as users get it: installed outside the checkout. `ctest -LE slow` leaves these out.
if(MATCHSTREAM_SANITIZE)
  return()
endif()

# With this build's own settings, pip's builds find the library in ccache.
set(same_build "-DMATCHSTREAM_WERROR=${MATCHSTREAM_WERROR}")
foreach(setting BUILD_TYPE CXX_COMPILER CXX_FLAGS)
  if(CMAKE_${setting})
    string(APPEND same_build " '-DCMAKE_${setting}=${CMAKE_${setting}}'")
  endif()
endforeach()

function(add_slow_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS slow TIMEOUT 900 ENVIRONMENT
    "SOURCE_DIR=${PROJECT_SOURCE_DIR};BINARY_DIR=${PROJECT_BINARY_DIR};CMAKE_ARGS=${same_build};PYTHONDONTWRITEBYTECODE=1")
endfunction()

set(venv ${PROJECT_BINARY_DIR}/venv)
add_slow_test(Packaging.DebAndCMakePackage bash ${CMAKE_CURRENT_SOURCE_DIR}/deb.sh)
add_slow_test(Packaging.WheelAndGitUrl bash ${CMAKE_CURRENT_SOURCE_DIR}/pip.sh ${Python3_EXECUTABLE} ${venv})
set_tests_properties(Packaging.WheelAndGitUrl PROPERTIES FIXTURES_SETUP wheel)

set(pytest -m pytest -q -p no:cacheprovider)
add_slow_test(Python.Package ${venv}/bin/python ${pytest} ${PROJECT_SOURCE_DIR}/tests/python)
add_slow_test(Docs.Examples ${venv}/bin/python ${pytest} ${PROJECT_SOURCE_DIR}/tests/docs)
set_tests_properties(Python.Package Docs.Examples PROPERTIES FIXTURES_REQUIRED wheel)
add_slow_test(Browser.Report ${Python3_EXECUTABLE} ${pytest} ${PROJECT_SOURCE_DIR}/tests/browser)
set_tests_properties(Browser.Report PROPERTIES SKIP_REGULAR_EXPRESSION "[0-9]+ skipped")
