cmake_minimum_required(VERSION 3.21)
project(lagcont VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Continuation and bifurcation analysis of delay and renewal equations")

option(LAGCONT_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(LAGCONT_BENCH "Build the benchmarks" OFF)
option(LAGCONT_FUZZ "Build the fuzz target (needs Clang)" OFF)
option(LAGCONT_SANITIZE "Use the address and undefined-behaviour sanitizers" OFF)
option(LAGCONT_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(spectra 1.0 REQUIRED)
find_package(SUNDIALS REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(CLI11 2 REQUIRED)
find_package(Threads REQUIRED)

include(GNUInstallDirs)
include(cmake/Settings.cmake)
include(cmake/Embed.cmake)

add_subdirectory(core)
add_subdirectory(models)
add_subdirectory(continuation)
add_subdirectory(diagram)
add_subdirectory(api)
add_subdirectory(cli)

if(LAGCONT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
