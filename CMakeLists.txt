cmake_minimum_required(VERSION 3.21)
project(isoquad VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Certified quadrature on implicitly defined domains for deal.II")

option(ISOQUAD_BUILD_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(ISOQUAD_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(ISOQUAD_WITH_DEAL_II "Build the library; if OFF, only the command and its tests" ON)
option(ISOQUAD_WARNINGS_AS_ERRORS "Compile with -Werror" OFF)
option(ISOQUAD_FUZZ "Link the fuzz targets with libFuzzer" OFF)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/targets.cmake)

find_package(Boost 1.74 CONFIG REQUIRED)
find_package(CLI11 2.1 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(Threads REQUIRED)
include(cmake/image_libraries.cmake)

if(ISOQUAD_WITH_DEAL_II)
  include(cmake/deal_ii.cmake)
endif()

add_subdirectory(source)
include(cmake/install.cmake)
if(ISOQUAD_BUILD_EXAMPLES AND ISOQUAD_WITH_DEAL_II)
  add_subdirectory(examples)
endif()
if(ISOQUAD_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
