# A host project. Configure it with CMAKE_PREFIX_PATH set to where windtwin is installed.
cmake_minimum_required(VERSION 3.22)
project(windtwin_embed LANGUAGES C CXX)

find_package(windtwin 0.2 REQUIRED)

add_executable(in_cpp in_cpp.cpp problem.c)
target_link_libraries(in_cpp PRIVATE windtwin::core)

add_executable(in_c in_c.c problem.c)
target_link_libraries(in_c PRIVATE windtwin::c $<$<BOOL:${UNIX}>:m>)
