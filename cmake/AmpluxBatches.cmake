# Unity builds for the project's own checks. scripts/batches.py chooses the files that go together.

set(AMPLUX_BATCHED "" CACHE STRING "The targets whose sources are compiled in batches")
mark_as_advanced(AMPLUX_BATCHED)

function(amplux_batch target)
  if(NOT target IN_LIST AMPLUX_BATCHED)
    return()
  endif()
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  get_target_property(sources ${target} SOURCES)
  execute_process(
    COMMAND "${Python3_EXECUTABLE}" "${PROJECT_SOURCE_DIR}/scripts/batches.py" list ${sources}
    OUTPUT_VARIABLE batches OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "\n" ";" batches "${batches}")
  foreach(batch IN LISTS batches)
    string(REPLACE "|" ";" files "${batch}")
    list(GET files 0 first)
    file(RELATIVE_PATH name "${PROJECT_SOURCE_DIR}" "${first}")
    string(MAKE_C_IDENTIFIER "${name}" name)
    if(NOT first STREQUAL files)
      set_source_files_properties(${files} PROPERTIES UNITY_GROUP ${name})
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # GCC takes an included source for a header, where a type of an unnamed namespace is a fault.
  target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>")
endfunction()
