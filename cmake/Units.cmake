# Most of a build goes into parsing the same headers, so each folder's sources are compiled as one unit.
# CMake's own unity files name their sources by absolute path, which would defeat ccache in pip's copy of the tree.
option(MATCHSTREAM_UNITY "Compile each folder as one unit; turn it off for an editor's compile commands" ON)
include_directories(${PROJECT_SOURCE_DIR})

# Replaces a list of source files by a list of units, named after their folders.
function(unite_by_folder list_name)
  if(NOT MATCHSTREAM_UNITY)
    return()
  endif()
  set(units "")
  foreach(source IN LISTS ${list_name})
    file(RELATIVE_PATH source ${PROJECT_SOURCE_DIR} ${source})
    get_filename_component(folder ${source} DIRECTORY)
    if(MATCHSTREAM_SANITIZE)  # This build and its clang-tidy run are the slowest checks, so its units are larger.
      string(REGEX REPLACE "^(passes|src/schedule|src/solve)/.*" "\\1" folder ${folder})
    endif()
    list(APPEND units ${folder})
    string(APPEND text_${folder} "#include \"${source}\"\n")
  endforeach()
  list(REMOVE_DUPLICATES units)
  foreach(folder IN LISTS units)
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/units/${folder}/unit.cpp CONTENT "${text_${folder}}")
  endforeach()
  list(TRANSFORM units REPLACE ".+" "${PROJECT_BINARY_DIR}/units/\\0/unit.cpp")
  set(${list_name} ${units} PARENT_SCOPE)
endfunction()
