# mold links deal.II's two hundred libraries in a fraction of the time.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=mold ISOQUAD_MOLD)

# ccache takes precompiled headers only if it may overlook their macros, which CMake keeps right.
# Its depend mode saves running the preprocessor twice.
find_program(ISOQUAD_CCACHE ccache)
if(ISOQUAD_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER
    ${CMAKE_COMMAND} -E env CCACHE_DEPEND=1 CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${ISOQUAD_CCACHE})
endif()

# The settings of all of isoquad's own targets. They are the same for all, so that all can share
# one precompiled header. Enclosures need every operation rounded on its own, and so do equal results
# on all instruction sets.
function(isoquad_setup_target target)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_compile_features(${target} PUBLIC cxx_std_17)
  if(ISOQUAD_MOLD)
    target_link_options(${target} PRIVATE -fuse-ld=mold)
  endif()
  target_compile_options(${target} PRIVATE
    -fPIC -fno-semantic-interposition -fno-fast-math -ffp-contract=off -fno-math-errno
    -Wall -Wextra -Wno-psabi $<$<BOOL:${ISOQUAD_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# Those settings for a target that includes the headers under source/.
function(isoquad_setup_internal_target target)
  isoquad_setup_target(${target})
  target_include_directories(${target} PRIVATE
    ${isoquad_SOURCE_DIR}/source ${isoquad_SOURCE_DIR}/include)
  target_include_directories(${target} SYSTEM PRIVATE ${Boost_INCLUDE_DIRS})
endfunction()

# Lets a target start from deal.II's precompiled headers.
function(isoquad_use_deal_ii_headers target)
  target_link_libraries(${target} PRIVATE isoquad::deal_II)
  target_precompile_headers(${target} REUSE_FROM isoquad_deal_ii_headers)
endfunction()

# Sets `result` to the targets of some folders of source/.
function(isoquad_targets_of result)
  list(TRANSFORM ARGN REPLACE / _)
  list(TRANSFORM ARGN PREPEND isoquad_)
  set(${result} ${ARGN} PARENT_SCOPE)
endfunction()

# isoquad_add_folder(FOLDER [FOLDERS THAT IT USES...]) makes a library of the files in a folder of
# source/. They compile as one unit, which halves the time for building and for linting.
function(isoquad_add_folder folder)
  isoquad_targets_of(target ${folder})
  isoquad_targets_of(used ${ARGN})
  file(GLOB files CONFIGURE_DEPENDS ${folder}/*.cc)
  add_library(${target} STATIC ${files})
  isoquad_setup_internal_target(${target})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 DEBUG_POSTFIX .g)
  target_link_libraries(${target} PRIVATE ${used})
  if(folder MATCHES "^dealii/")
    isoquad_use_deal_ii_headers(${target})
  endif()
  set_property(GLOBAL APPEND PROPERTY ISOQUAD_FOLDERS ${target})
endfunction()
