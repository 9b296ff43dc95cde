# mold links deal.II's two hundred libraries in a fraction of the time.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=mold ISOQUAD_MOLD)

# Settings that all of isoquad's own targets share.
function(isoquad_setup_target target)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_compile_features(${target} PUBLIC cxx_std_17)
  if(ISOQUAD_MOLD)
    target_link_options(${target} PRIVATE -fuse-ld=mold)
  endif()
  target_compile_options(${target} PRIVATE
    -Wall -Wextra $<$<BOOL:${ISOQUAD_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# The same for a target that includes the headers under source/. Enclosures need every operation
# rounded on its own, and so do equal results on all instruction sets.
function(isoquad_setup_internal_target target)
  isoquad_setup_target(${target})
  target_include_directories(${target} PRIVATE
    ${isoquad_SOURCE_DIR}/source ${isoquad_SOURCE_DIR}/include)
  target_include_directories(${target} SYSTEM PRIVATE ${Boost_INCLUDE_DIRS})
  target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off -fno-math-errno -Wno-psabi)
endfunction()
