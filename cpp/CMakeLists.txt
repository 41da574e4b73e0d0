cmake_minimum_required(VERSION 3.22)
project(windtwin VERSION 0.2.0 LANGUAGES CXX)

option(WINDTWIN_TESTS "Build the engine's tests" OFF)
option(WINDTWIN_C "Build the C interface as a shared library" ON)
set(WINDTWIN_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(WINDTWIN_WERROR "Treat compiler warnings as errors" OFF)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
include(cmake/Dependencies.cmake)
find_package(Threads REQUIRED)

if(WINDTWIN_SANITIZE)
  add_compile_options(-fsanitize=${WINDTWIN_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${WINDTWIN_SANITIZE})
endif()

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

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(windtwin_core STATIC ${sources})
add_library(windtwin::core ALIAS windtwin_core)
set_target_properties(windtwin_core PROPERTIES EXPORT_NAME core POSITION_INDEPENDENT_CODE ON
                                               CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_compile_features(windtwin_core PUBLIC cxx_std_20)
target_include_directories(windtwin_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                                $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
                                         PRIVATE src)
# Public headers use the standard library alone, so a host needs neither of these.
target_include_directories(windtwin_core SYSTEM PRIVATE ${WINDTWIN_EIGEN_DIR} ${WINDTWIN_NANOFLANN_DIR})
target_compile_definitions(windtwin_core PRIVATE EIGEN_MPL2_ONLY EIGEN_DONT_PARALLELIZE)
target_link_libraries(windtwin_core PUBLIC Threads::Threads)
windtwin_compile_options(windtwin_core)

if(WINDTWIN_C OR WINDTWIN_TESTS)
  file(GLOB c_sources CONFIGURE_DEPENDS c/*.cpp)
  add_library(windtwin_c SHARED ${c_sources})
  add_library(windtwin::c ALIAS windtwin_c)
  set_target_properties(windtwin_c PROPERTIES EXPORT_NAME c SOVERSION 1 UNITY_BUILD ON CXX_VISIBILITY_PRESET hidden
                                              VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(windtwin_c INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                                  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_definitions(windtwin_c PRIVATE WINDTWIN_VERSION="${PROJECT_VERSION}")
  target_link_libraries(windtwin_c PRIVATE windtwin::core ${CMAKE_DL_LIBS})
  # It alone sees the operating system's headers, and their macros.
  set_source_files_properties(c/private_library.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  windtwin_compile_options(windtwin_c)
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
  target_link_libraries(windtwin_tests PRIVATE windtwin::core windtwin::c)
  windtwin_compile_options(windtwin_tests)
  set_target_properties(windtwin_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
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
