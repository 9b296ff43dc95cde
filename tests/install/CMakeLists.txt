# Outside projects that use isoquad. Each test is a step of ./check.
foreach(step package find_package deb released step_85 fetch_content)
  add_test(NAME install/${step}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check ${step} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(install/${step} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 1800
    ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER};DEAL_II_DIR=${DEAL_II_PATH}")
endforeach()
set_tests_properties(install/package PROPERTIES FIXTURES_SETUP installed)
set_tests_properties(install/find_package install/released install/step_85 PROPERTIES FIXTURES_REQUIRED installed)
set_tests_properties(install/fetch_content PROPERTIES COST 1000)
