# The core, which is free of deal.II.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS *.cc)
list(FILTER core_sources EXCLUDE REGEX "/source/(dealii/[a-z]+|cli)/[a-z_]+\\.cc$")
add_library(isoquad_core STATIC ${core_sources})
isoquad_setup_internal_target(isoquad_core)
target_link_libraries(isoquad_core
  PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:Threads::Threads>
  $<BUILD_INTERFACE:isoquad_image_headers> ${isoquad_image_libraries})
set_target_properties(isoquad_core PROPERTIES EXPORT_NAME core DEBUG_POSTFIX .g)

# The files of a folder compile as one, which halves the time for building and for linting.
set_target_properties(isoquad_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(file IN LISTS core_sources)
  file(RELATIVE_PATH name ${CMAKE_CURRENT_SOURCE_DIR} ${file})
  string(REGEX REPLACE "/.*" "" folder ${name})
  set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${folder})
endforeach()

# glibc's vector functions, where it has them.
include(CheckLibraryExists)
check_library_exists(mvec _ZGVdN4v_sin "" ISOQUAD_WITH_LIBMVEC)
if(ISOQUAD_WITH_LIBMVEC)
  target_compile_definitions(isoquad_core PRIVATE ISOQUAD_WITH_LIBMVEC)
  target_link_libraries(isoquad_core PRIVATE mvec)
endif()

# The command. Its tests call it as a library.
add_library(isoquad_cli STATIC cli/command.cc cli/request.cc cli/shape_input.cc cli/summary.cc)
isoquad_setup_internal_target(isoquad_cli)
target_compile_definitions(isoquad_cli PRIVATE ISOQUAD_VERSION="${PROJECT_VERSION}")
target_link_libraries(isoquad_cli PUBLIC isoquad_core PRIVATE Threads::Threads CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(isoquad_command cli/main.cc)
isoquad_setup_internal_target(isoquad_command)
target_link_libraries(isoquad_command PRIVATE isoquad_cli)
set_target_properties(isoquad_command PROPERTIES
  OUTPUT_NAME isoquad RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# The library that users link. A unit spends much of its time in deal.II's headers, so there are
# two: the work on each cell, and the rest, which is optimized less and compiles twice as fast.
if(ISOQUAD_WITH_DEAL_II)
  file(GLOB_RECURSE hot_sources CONFIGURE_DEPENDS dealii/*.cc)
  set(other_sources ${hot_sources})
  set(hot_names "/(cell_setup|element_form|field_reader|geometry|generator_[a-z]+|mesh_classifier\
|moving_boundary|point_values|rule_cache)\\.cc$")
  list(FILTER hot_sources INCLUDE REGEX ${hot_names})
  list(FILTER other_sources EXCLUDE REGEX ${hot_names})

  add_library(isoquad_rest OBJECT ${other_sources})
  isoquad_setup_internal_target(isoquad_rest)
  target_link_libraries(isoquad_rest PRIVATE isoquad::deal_II)
  target_compile_options(isoquad_rest PRIVATE $<$<CONFIG:Release>:-O1>)

  add_library(isoquad STATIC ${hot_sources} $<TARGET_OBJECTS:isoquad_rest>)
  add_library(isoquad::isoquad ALIAS isoquad)
  isoquad_setup_internal_target(isoquad)
  target_include_directories(isoquad PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(isoquad PUBLIC isoquad::deal_II PRIVATE isoquad_core)
  set_target_properties(isoquad isoquad_rest PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  set_target_properties(isoquad PROPERTIES DEBUG_POSTFIX .g)
endif()
