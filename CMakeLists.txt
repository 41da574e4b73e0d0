# The Python extension. The engine alone builds from cpp/.
cmake_minimum_required(VERSION 3.22)
project(windtwin_python LANGUAGES CXX)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
option(WINDTWIN_C "Build the C interface as a shared library" OFF)
add_subdirectory(cpp)
find_package(pybind11 CONFIG REQUIRED)

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${binding_sources})
target_link_libraries(_core PRIVATE windtwin_objects)
windtwin_compile_options(_core)
# pybind11's own code is most of each file's, and the bindings hold no loop that is worth optimising.
windtwin_compile_as_one(_core)
windtwin_optimise(_core 1)
install(TARGETS _core DESTINATION windtwin COMPONENT python)

# The licences of what is compiled in, taken from the very copies that were.
file(READ ${WINDTWIN_NANOFLANN_DIR}/nanoflann.hpp notice LIMIT 4000)
string(REGEX REPLACE "\\*/.*" "*/\n" notice "${notice}")
file(WRITE ${CMAKE_BINARY_DIR}/licenses/nanoflann.txt "${notice}")
execute_process(
  COMMAND ${Python_EXECUTABLE} -c
          "from importlib.metadata import files; print(next(f for f in files('pybind11') if f.name == 'LICENSE').read_text())"
  OUTPUT_FILE ${CMAKE_BINARY_DIR}/licenses/pybind11.txt RESULT_VARIABLE failed ERROR_QUIET)
if(failed)
  message(WARNING "pybind11 is no Python package here, so its licence is missing: do not distribute this build")
endif()
install(DIRECTORY ${CMAKE_BINARY_DIR}/licenses DESTINATION windtwin COMPONENT python)
