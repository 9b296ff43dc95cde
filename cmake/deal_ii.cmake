# Defines isoquad::deal_II, which carries deal.II's headers, definitions and the library of the
# consumer's build type. deal_ii_setup_target() does the same, but only for exactly Debug and
# Release, and only with the plain signature of target_link_libraries().
find_package(deal.II 9.4 QUIET HINTS ${deal.II_DIR} ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "isoquad needs deal.II 9.4 or later. On Debian, install libdeal.ii-dev; "
    "elsewhere, set DEAL_II_DIR to its installation.")
endif()

if(NOT TARGET isoquad::deal_II)
  if(NOT DEAL_II_TARGET_CONFIG_INCLUDED)
    include(${DEAL_II_TARGET_CONFIG})
    set(DEAL_II_TARGET_CONFIG_INCLUDED TRUE)
  endif()
  if(NOT DEAL_II_BUILD_TYPE MATCHES "Debug")
    set(isoquad_debug "0")
  elseif(NOT DEAL_II_BUILD_TYPE MATCHES "Release")
    set(isoquad_debug "1")
  else()
    set(isoquad_debug "$<CONFIG:Debug>")
  endif()

  add_library(isoquad::deal_II INTERFACE IMPORTED GLOBAL)
  target_link_libraries(isoquad::deal_II INTERFACE
    "$<IF:${isoquad_debug},${DEAL_II_TARGET_DEBUG},${DEAL_II_TARGET_RELEASE}>")
  # From 9.5 on, deal.II's own targets carry the rest.
  if(DEAL_II_PACKAGE_VERSION VERSION_LESS 9.5)
    target_include_directories(isoquad::deal_II SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
    target_compile_definitions(isoquad::deal_II INTERFACE ${DEAL_II_USER_DEFINITIONS}
      "$<IF:${isoquad_debug},${DEAL_II_USER_DEFINITIONS_DEBUG},${DEAL_II_USER_DEFINITIONS_RELEASE}>")
  endif()
  unset(isoquad_debug)
endif()
