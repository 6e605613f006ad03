find_package(doctest REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */*_test.cpp)
add_executable(lagcont_tests main.cpp support.cpp ${sources})
target_include_directories(lagcont_tests PRIVATE .)
target_link_libraries(lagcont_tests PRIVATE lagcont_api doctest::doctest fmt::fmt)
target_compile_definitions(lagcont_tests PRIVATE LAGCONT_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_compile_options(lagcont_tests PRIVATE -O0) # The time goes into the libraries, and into compiling the tests.

foreach(suite core models continuation diagram api)
  add_test(NAME ${suite} COMMAND lagcont_tests --test-suite=${suite})
endforeach()
