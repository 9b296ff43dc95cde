cmake_minimum_required(VERSION 3.21)
project(consumer C CXX)

if(DEFINED REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(isoquad GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(isoquad)
else()
  find_package(isoquad 0.1 REQUIRED)
endif()

add_executable(consumer ${SOURCES})
target_link_libraries(consumer PRIVATE isoquad::isoquad)
