# Each folder, with the folders that it uses. tests/structure/layers.cc holds the includes to this.

# deal.II's precompiled headers come first, so that they are built beside the core.
if(ISOQUAD_WITH_DEAL_II)
  add_library(isoquad_deal_ii_headers OBJECT dealii/precompiled.cc)
  isoquad_setup_target(isoquad_deal_ii_headers)
  target_link_libraries(isoquad_deal_ii_headers PRIVATE isoquad::deal_II)
  target_precompile_headers(isoquad_deal_ii_headers PRIVATE dealii/precompiled.h)
endif()

# The core, which knows no source of shapes.
isoquad_add_folder(arithmetic)
isoquad_add_folder(search arithmetic)
isoquad_add_folder(polynomial arithmetic)
isoquad_add_folder(formula polynomial)
isoquad_add_folder(rule polynomial)
isoquad_add_folder(region formula rule search)
isoquad_add_folder(tree region)
isoquad_add_folder(partition region)
isoquad_add_folder(sweep partition)
isoquad_add_folder(arcs region)
isoquad_add_folder(adapt arcs sweep)
isoquad_add_folder(driver adapt)
isoquad_add_folder(bounds partition)
isoquad_add_folder(derivatives partition tree)
isoquad_add_folder(topology driver)

# The sources.
isoquad_add_folder(sources/formula tree)
isoquad_add_folder(sources/field formula)
isoquad_add_folder(sources/sampled region)
isoquad_add_folder(sources/spline tree)
isoquad_add_folder(sources/image sources/spline)
isoquad_add_folder(sources/solid tree)
isoquad_add_folder(sources/balls tree)

# Files.
isoquad_add_folder(io/text formula)
isoquad_add_folder(io/spline io/text sources/spline)
isoquad_add_folder(io/image io/text sources/image)
isoquad_add_folder(io/solid io/text sources/solid)
isoquad_add_folder(io/balls io/text sources/balls)
isoquad_add_folder(io/writers driver)
foreach(target isoquad_io_text isoquad_io_image)
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:isoquad_image_headers> ${isoquad_image_libraries})
endforeach()
foreach(target isoquad_io_spline isoquad_io_image isoquad_io_writers)
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
endforeach()

# glibc's vector functions, where it has them.
include(CheckLibraryExists)
check_library_exists(mvec _ZGVdN4v_sin "" ISOQUAD_WITH_LIBMVEC)
if(ISOQUAD_WITH_LIBMVEC)
  target_compile_definitions(isoquad_arithmetic PRIVATE ISOQUAD_WITH_LIBMVEC)
  target_link_libraries(isoquad_arithmetic PRIVATE mvec)
endif()

# The library that users link is all of these folders.
if(ISOQUAD_WITH_DEAL_II)
  isoquad_add_folder(dealii/level_sets io/solid sources/formula)
  isoquad_add_folder(dealii/shapes dealii/level_sets)
  isoquad_add_folder(dealii/data dealii/level_sets io/balls io/image io/spline)
  isoquad_add_folder(dealii/cells dealii/level_sets driver sources/sampled sources/spline)
  isoquad_add_folder(dealii/rules dealii/cells)
  isoquad_add_folder(dealii/mesh dealii/rules)
  isoquad_add_folder(dealii/materials dealii/mesh)
  isoquad_add_folder(dealii/point_values dealii/cells)
  isoquad_add_folder(dealii/values dealii/mesh dealii/point_values)
  isoquad_add_folder(dealii/solver dealii/mesh)
  isoquad_add_folder(dealii/output dealii/mesh)
  isoquad_add_folder(dealii/reports driver)
  isoquad_add_folder(dealii/bounds bounds dealii/cells dealii/reports)
  isoquad_add_folder(dealii/topology dealii/mesh io/writers topology)
  isoquad_add_folder(dealii/motion dealii/mesh derivatives sources/field)

  get_property(folders GLOBAL PROPERTY ISOQUAD_FOLDERS)
  add_library(isoquad INTERFACE)
  add_library(isoquad::isoquad ALIAS isoquad)
  target_compile_features(isoquad INTERFACE cxx_std_17)
  target_include_directories(isoquad INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(isoquad INTERFACE ${folders} isoquad::deal_II)
  set(isoquad_library_targets isoquad ${folders} PARENT_SCOPE)
endif()

# The command. Its tests call it as a library.
isoquad_add_folder(totals derivatives driver sources/formula)
isoquad_add_folder(cli bounds io/balls io/image io/solid io/spline io/writers topology totals)
target_compile_definitions(isoquad_cli PRIVATE ISOQUAD_VERSION="${PROJECT_VERSION}")
target_link_libraries(isoquad_cli PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
target_link_libraries(isoquad_totals PRIVATE Threads::Threads)

add_executable(isoquad_command main.cc)
isoquad_setup_internal_target(isoquad_command)
target_link_libraries(isoquad_command PRIVATE isoquad_cli)
set_target_properties(isoquad_command PROPERTIES
  OUTPUT_NAME isoquad RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
