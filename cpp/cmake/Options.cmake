# The compiler options that every target of the project shares.

if(WINDTWIN_SANITIZE)
  add_compile_options(-fsanitize=${WINDTWIN_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${WINDTWIN_SANITIZE})
endif()

# Sets the warnings and the floating-point rules of `target`.
function(windtwin_compile_options target)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF CXX_SCAN_FOR_MODULES OFF
                                             COMPILE_WARNING_AS_ERROR ${WINDTWIN_WERROR})
  if(MSVC)
    target_compile_options(${target} PRIVATE /W3 /utf-8 /bigobj)
  else()
    # Without contraction, every instruction set rounds alike. Nothing reads errno or traps, and neither
    # option changes a result.
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fno-math-errno
                                             -fno-trapping-math)
  endif()
endfunction()

# Compiles the sources of `target` as one file, so that the headers which they share are parsed and instantiated once.
function(windtwin_compile_as_one target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${WINDTWIN_UNITY} UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# Lowers a release build of `target` from -O3 to `level`, for code that is no faster at -O3. No result depends on it.
function(windtwin_optimise target level)
  if(NOT MSVC)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O${level}>)
  endif()
endfunction()
