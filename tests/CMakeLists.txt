find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS unit_test_framework)

function(isoquad_add_test_program target)
  add_executable(${target} ${ARGN})
  isoquad_setup_internal_target(${target})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${target} PRIVATE TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  target_link_libraries(${target} PRIVATE Boost::unit_test_framework)
  # That brings a macro for Windows, with which deal.II's precompiled headers would not fit.
  target_compile_options(${target} PRIVATE -UBOOST_ALL_NO_LIB)
endfunction()

# A program with one CTest entry for each file in the folders, whose suite has the file's name.
function(isoquad_add_suites target)
  list(TRANSFORM ARGN APPEND /*.cc)
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
  isoquad_add_test_program(${target} ${files})
  target_link_libraries(${target} PRIVATE test_main)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 4)
  foreach(file IN LISTS files)
    string(REGEX REPLACE "\\.cc$" "" name ${file})
    get_filename_component(suite ${file} NAME_WE)
    add_test(NAME ${name} COMMAND ${target} --run_test=${suite})
  endforeach()
endfunction()

add_library(test_main OBJECT support/main.cc)
isoquad_setup_target(test_main)
target_link_libraries(test_main PUBLIC Boost::unit_test_framework)

isoquad_add_suites(core_tests
  accuracy adapt arithmetic bounds cli derivatives formula io partition sources structure sweep topology)
target_link_libraries(core_tests PRIVATE isoquad_cli nlohmann_json::nlohmann_json)
if(isoquad_cad_libraries)
  find_library(OPENCASCADE_TKPrim_LIBRARY TKPrim REQUIRED)
  add_library(test_cad INTERFACE)
  target_link_libraries(test_cad INTERFACE isoquad_cad_headers ${OPENCASCADE_TKPrim_LIBRARY} ${isoquad_cad_libraries})
  target_link_libraries(core_tests PRIVATE test_cad)
endif()

find_library(MPFR_LIBRARY mpfr REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
isoquad_add_suites(differential_tests differential)
target_link_libraries(differential_tests PRIVATE isoquad_cli ${MPFR_LIBRARY} ${GMP_LIBRARY})

add_subdirectory(fuzz)
if(NOT ISOQUAD_WITH_DEAL_II)
  return()
endif()

if(ISOQUAD_BUILD_EXAMPLES)
  isoquad_add_suites(library_tests dealii examples)
  target_link_libraries(library_tests PRIVATE examples_common)
  target_compile_definitions(library_tests PRIVATE EXAMPLE_PROGRAMS="${PROJECT_BINARY_DIR}/examples")
else()
  isoquad_add_suites(library_tests dealii)
endif()
target_link_libraries(library_tests PRIVATE isoquad::isoquad)
isoquad_use_deal_ii_headers(library_tests)
if(TARGET test_cad)
  isoquad_add_suites(cad_tests cad)
  target_link_libraries(cad_tests PRIVATE isoquad::isoquad test_cad)
endif()

if(TARGET isoquad_solve)
  isoquad_add_suites(solver_tests solve)
  target_link_libraries(solver_tests PRIVATE nlohmann_json::nlohmann_json)
  target_compile_definitions(solver_tests PRIVATE SOLVER="$<TARGET_FILE:isoquad_solve>"
    EXAMPLES="${PROJECT_SOURCE_DIR}/examples" HAS_RANKS=$<AND:$<BOOL:${DEAL_II_WITH_P4EST}>,$<BOOL:${DEAL_II_WITH_TRILINOS}>>)
endif()

# Each public header compiles alone.
file(GLOB headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/include/isoquad/*.h)
add_library(single_headers OBJECT)
foreach(header IN LISTS headers)
  file(CONFIGURE OUTPUT single_headers/${header}.cc CONTENT "#include <${header}>\n")
  target_sources(single_headers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/single_headers/${header}.cc)
endforeach()
isoquad_setup_target(single_headers)
target_link_libraries(single_headers PRIVATE isoquad::isoquad)
# The linter sees these headers in the library.
set_target_properties(single_headers PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

if(DEAL_II_WITH_P4EST AND DEAL_II_WITH_TRILINOS AND DEAL_II_WITH_PETSC)
  isoquad_add_test_program(parallel_tests parallel/ranks.cc)
  target_link_libraries(parallel_tests PRIVATE isoquad::isoquad)
  isoquad_use_deal_ii_headers(parallel_tests)
  foreach(ranks 1 2 4)
    add_test(NAME parallel/${ranks}_ranks COMMAND mpirun -np ${ranks} $<TARGET_FILE:parallel_tests>)
  endforeach()
  if(TARGET example_gyroid)
    add_test(NAME parallel/gyroid COMMAND mpirun -np 2 $<TARGET_FILE:example_gyroid> 4)
    set_tests_properties(parallel/gyroid PROPERTIES
      PASS_REGULAR_EXPRESSION "certified.*L2 error 0\\.00[0-5].*gyroid_0.pvtu")
  endif()
endif()

# Open MPI refuses root, and more ranks than cores, unless it is told otherwise.
get_property(all_tests DIRECTORY PROPERTY TESTS)
set_tests_properties(${all_tests} PROPERTIES TIMEOUT 900 ENVIRONMENT
  "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1;OMPI_MCA_rmaps_base_oversubscribe=1;\
PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe")

add_executable(benchmark performance/benchmark.cc)
isoquad_setup_target(benchmark)
target_link_libraries(benchmark PRIVATE isoquad::isoquad)
isoquad_use_deal_ii_headers(benchmark)
add_subdirectory(install)
