find_package(Boost 1.74 REQUIRED COMPONENTS unit_test_framework)

# A program with one CTest entry for each of its files, whose suite has the file's name.
function(isoquad_add_suites target)
  add_executable(${target} ${ARGN})
  isoquad_setup_internal_target(${target})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${target} PRIVATE TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  # Their own code takes longer to optimize than to run.
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  target_link_libraries(${target} PRIVATE test_main)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)
  foreach(file IN LISTS ARGN)
    string(REGEX REPLACE "\\.cc$" "" name ${file})
    get_filename_component(suite ${file} NAME_WE)
    add_test(NAME ${name} COMMAND ${target} --run_test=${suite})
  endforeach()
endfunction()

add_library(test_main OBJECT support/main.cc)
isoquad_setup_target(test_main)
target_link_libraries(test_main PUBLIC Boost::unit_test_framework)

file(GLOB core_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
  arithmetic/*.cc formula/*.cc level_set/*.cc rules/*.cc topology/*.cc output/*.cc cli/*.cc accuracy/*.cc)
isoquad_add_suites(core_tests ${core_tests})
target_link_libraries(core_tests PRIVATE isoquad_cli nlohmann_json::nlohmann_json)

if(ISOQUAD_WITH_DEAL_II)
  add_executable(benchmark performance/benchmark.cc)
  isoquad_setup_target(benchmark)
  target_link_libraries(benchmark PRIVATE isoquad::isoquad)
endif()
