# Eigen and nanoflann are header-only. Each comes from the system, else from a Python build
# requirement, else from a download of a pinned release.
include(FetchContent)

set(python_prefixes "")
if(Python_EXECUTABLE)
  execute_process(COMMAND ${Python_EXECUTABLE} -c "import sys; print(*filter(None, sys.path), sep=';', end='')"
                  OUTPUT_VARIABLE python_prefixes)
endif()

function(windtwin_find_headers variable header repository tag subfolder)
  if(${variable} AND NOT EXISTS "${${variable}}/${header}")
    unset(${variable} CACHE) # pip's build environment of an earlier run is gone
  endif()
  find_path(${variable} ${header} PATHS ${python_prefixes} PATH_SUFFIXES eigen3 include cmeel.prefix/include/eigen3)
  if(NOT ${variable})
    string(TOLOWER ${variable} name)
    FetchContent_Declare(${name} GIT_REPOSITORY ${repository} GIT_TAG ${tag} GIT_SHALLOW ON SOURCE_SUBDIR headers-only)
    FetchContent_MakeAvailable(${name})
    set(${variable} ${${name}_SOURCE_DIR}/${subfolder} CACHE PATH "" FORCE)
  endif()
endfunction()

windtwin_find_headers(WINDTWIN_EIGEN_DIR Eigen/Dense https://gitlab.com/libeigen/eigen.git 3.4.0 .)
windtwin_find_headers(WINDTWIN_NANOFLANN_DIR nanoflann.hpp https://github.com/jlblancoc/nanoflann.git v1.5.5 include)
