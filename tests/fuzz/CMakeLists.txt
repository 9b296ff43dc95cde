# With ISOQUAD_FUZZ these are libFuzzer programs. Otherwise they run once over their corpus, which
# holds the seeds and every input that ever found a fault.
foreach(name balls formula image solid spline)
  add_executable(fuzz_${name} ${name}.cc)
  isoquad_setup_internal_target(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE isoquad_cli)
  if(ISOQUAD_FUZZ)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(fuzz_${name} PRIVATE replay.cc)
  endif()
  file(GLOB corpus CONFIGURE_DEPENDS corpus/${name}/*)
  add_test(NAME fuzz/${name} COMMAND fuzz_${name} ${corpus})
endforeach()
