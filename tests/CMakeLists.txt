find_package(doctest REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(lagcont_tests main.cpp support.cpp ${sources})
target_link_libraries(lagcont_tests PRIVATE lagcont_api doctest::doctest fmt::fmt SUNDIALS::cvode)
target_compile_definitions(lagcont_tests PRIVATE LAGCONT_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_compile_options(lagcont_tests PRIVATE -O0) # The time goes into the libraries, and into compiling the tests.
target_precompile_headers(lagcont_tests PRIVATE ${LAGCONT_USUAL_HEADERS} <filesystem> <random>)

foreach(suite core models continuation diagram api)
  add_test(NAME ${suite} COMMAND lagcont_tests --test-suite=${suite})
endforeach()

# Debian's own interpreter comes first, since it is the one that sees Debian's packages.
find_program(LAGCONT_PYTHON python3 HINTS /usr/bin REQUIRED)
add_test(NAME rooms COMMAND ${LAGCONT_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/rooms_test.py)
if(LAGCONT_BINDINGS)
  add_test(NAME python COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(python PROPERTIES ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;LAGCONT=$<TARGET_FILE:lagcont_program>")
endif()
if(TARGET lagcont_program)
  set(program_tests commands faults docs schema auto matcont render report)
endif()
foreach(name ${program_tests})
  add_test(NAME cli_${name}
           COMMAND ${LAGCONT_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/cli/${name}_test.py $<TARGET_FILE:lagcont_program>)
  set_tests_properties(cli_${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()

if(LAGCONT_SANITIZE AND CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  add_executable(lagcont_fuzz fuzz/reader_fuzz.cpp)
  target_link_options(lagcont_fuzz PRIVATE -fsanitize=fuzzer)
else()
  # Without libFuzzer the target is only compiled, which keeps it from rotting.
  add_library(lagcont_fuzz OBJECT fuzz/reader_fuzz.cpp)
endif()
target_link_libraries(lagcont_fuzz PRIVATE lagcont_models)
