cmake_minimum_required(VERSION 3.22)
project(windtwin VERSION 0.2.0 LANGUAGES CXX)

option(WINDTWIN_TESTS "Build the engine's tests" OFF)
option(WINDTWIN_C "Build the C interface as a shared library" ON)
set(WINDTWIN_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(WINDTWIN_WERROR "Treat compiler warnings as errors" OFF)
option(WINDTWIN_UNITY "Compile the sources in a few large units, which is several times as fast" ON)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
find_package(Threads REQUIRED)
include(cmake/Dependencies.cmake)
include(cmake/Options.cmake)
include(cmake/Parts.cmake)

# Public headers use the standard library alone, so a host needs neither Eigen nor nanoflann.
add_library(windtwin_core STATIC ${windtwin_objects})
add_library(windtwin::core ALIAS windtwin_core)
set_target_properties(windtwin_core PROPERTIES EXPORT_NAME core LINKER_LANGUAGE CXX)
target_compile_features(windtwin_core PUBLIC cxx_std_20)
target_include_directories(windtwin_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                                $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(windtwin_core PUBLIC Threads::Threads)

# The same for the Python extension, without the archive. Ninja starts the longest chains of steps first, and with
# the archive in between it would leave the slow bindings to the end, on one core.
add_library(windtwin_objects INTERFACE)
target_sources(windtwin_objects INTERFACE ${windtwin_objects})
target_compile_features(windtwin_objects INTERFACE cxx_std_20)
target_include_directories(windtwin_objects INTERFACE include)
target_link_libraries(windtwin_objects INTERFACE Threads::Threads)

if(WINDTWIN_C OR WINDTWIN_TESTS)
  file(GLOB c_sources CONFIGURE_DEPENDS c/*.cpp)
  add_library(windtwin_c SHARED ${c_sources})
  add_library(windtwin::c ALIAS windtwin_c)
  set_target_properties(windtwin_c PROPERTIES EXPORT_NAME c SOVERSION 1 CXX_VISIBILITY_PRESET hidden
                                              VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(windtwin_c INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                                  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_definitions(windtwin_c PRIVATE WINDTWIN_VERSION="${PROJECT_VERSION}")
  target_link_libraries(windtwin_c PRIVATE windtwin::core ${CMAKE_DL_LIBS})
  # It alone sees the operating system's headers, and their macros.
  set_source_files_properties(c/private_library.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  windtwin_compile_options(windtwin_c)
  windtwin_compile_as_one(windtwin_c)
  windtwin_optimise(windtwin_c 2)
  install(TARGETS windtwin_c EXPORT windtwinTargets LIBRARY COMPONENT engine ARCHIVE COMPONENT engine
          RUNTIME COMPONENT engine)
endif()

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/windtwin)
write_basic_package_version_file(windtwinConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS windtwin_core EXPORT windtwinTargets COMPONENT engine)
install(DIRECTORY include/ TYPE INCLUDE COMPONENT engine)
install(EXPORT windtwinTargets NAMESPACE windtwin:: DESTINATION ${config_dir} COMPONENT engine)
install(FILES cmake/windtwinConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/windtwinConfigVersion.cmake
        DESTINATION ${config_dir} COMPONENT engine)

if(WINDTWIN_TESTS)
  enable_testing()
  file(GLOB test_sources CONFIGURE_DEPENDS tests/*.cpp)
  add_executable(windtwin_tests ${test_sources})
  target_include_directories(windtwin_tests PRIVATE src) # for the FFT, which is not public
  target_link_libraries(windtwin_tests PRIVATE windtwin::core windtwin::c)
  windtwin_compile_options(windtwin_tests)
  windtwin_compile_as_one(windtwin_tests)
  windtwin_optimise(windtwin_tests 1)
  add_library(windtwin_test_controller MODULE tests/controller/discon.cpp)
  windtwin_compile_options(windtwin_test_controller)
  add_dependencies(windtwin_tests windtwin_test_controller)
  target_compile_definitions(
    windtwin_tests PRIVATE WINDTWIN_TEST_CONTROLLER="$<TARGET_FILE:windtwin_test_controller>"
                           WINDTWIN_TEST_CONTROLLER_SOURCE="${CMAKE_CURRENT_SOURCE_DIR}/tests/controller/discon.cpp")
  add_test(NAME engine COMMAND windtwin_tests)
  add_test(NAME engine_without_simd COMMAND windtwin_tests)
  set_tests_properties(engine_without_simd PROPERTIES ENVIRONMENT WINDTWIN_NO_SIMD=1)
endif()
