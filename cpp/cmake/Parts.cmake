# The engine compiles as a few parts, each one translation unit. Parsing and instantiating Eigen and the standard
# library is most of what a single file costs, so this takes a fraction of the time. It asks one thing of the sources:
# within a topic, the names in anonymous namespaces must differ. -DWINDTWIN_UNITY=OFF compiles each file alone.

file(GLOB_RECURSE unassigned RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/*.cpp)
set(windtwin_objects "")

# Makes the part `name` from the sources that match `pattern` and belong to no earlier part.
macro(windtwin_part name pattern)
  set(sources ${unassigned})
  list(FILTER sources INCLUDE REGEX "^src/(${pattern})")
  list(REMOVE_ITEM unassigned ${sources})
  add_library(${name} OBJECT ${sources})
  list(APPEND windtwin_objects $<TARGET_OBJECTS:${name}>)
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                           VISIBILITY_INLINES_HIDDEN ON)
  target_compile_features(${name} PRIVATE cxx_std_20)
  target_include_directories(${name} PRIVATE include src)
  target_include_directories(${name} SYSTEM PRIVATE ${WINDTWIN_EIGEN_DIR} ${WINDTWIN_NANOFLANN_DIR})
  target_compile_definitions(${name} PRIVATE EIGEN_MPL2_ONLY EIGEN_DONT_PARALLELIZE)
  target_link_libraries(${name} PRIVATE Threads::Threads)
  windtwin_compile_options(${name})
endmacro()

# The time loop is compiled once for each instruction set, from the same headers, so its files stay apart.
windtwin_part(windtwin_loops "dynamics/loop_")

# Three parts use Eigen. As one, they would keep one core busy long after the others had finished.
windtwin_part(windtwin_algebra "numerics/(dense|lbfgsb|smoothing)|dynamics/blade_(shapes|modes)")
windtwin_compile_as_one(windtwin_algebra)

windtwin_part(windtwin_scan "scan/")
windtwin_compile_as_one(windtwin_scan)

windtwin_part(windtwin_tower "structure/|sensing/(basis|expansion|transfer)|inflow/")
windtwin_compile_as_one(windtwin_tower)

# The loops over samples. In a small unit they have the compiler's allowance for inlining to themselves.
windtwin_part(windtwin_kernels "fatigue/|numerics/fft|sensing/kernels")
windtwin_compile_as_one(windtwin_kernels)

# Everything else: the rotor, its controller, and the setting up of a simulation.
windtwin_part(windtwin_turbine ".")
windtwin_compile_as_one(windtwin_turbine)
