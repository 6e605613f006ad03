# Compiler settings for every target of the project, and the helper that makes a folder a library.
include(CheckCXXCompilerFlag)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_program(LAGCONT_CCACHE ccache)
if(LAGCONT_CCACHE AND PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Without this sloppiness, ccache passes over every file that uses a precompiled header.
  # With the base folder, another checkout finds the same objects.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_SLOPPINESS=pch_defines,time_macros ${LAGCONT_CCACHE})
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    add_compile_options("SHELL:-Xclang -fno-pch-timestamp")
  endif()
endif()

if(APPLE)
  add_compile_definitions(_REENTRANT) # Declares lgamma_r.
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict) # GCC 12 raises it falsely inside std::string.
endif()
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  add_compile_options(-Wno-deprecated-declarations) # Clang raises it inside the stable_sort of GCC 12's library.
endif()
add_compile_options(-fno-math-errno -fno-trapping-math -ffunction-sections -fdata-sections)
if(LAGCONT_WERROR)
  add_compile_options(-Werror)
endif()

# Complex products without the library call that rescues infinities. NaN and infinity still propagate.
check_cxx_compiler_flag(-fcx-limited-range LAGCONT_HAS_LIMITED_RANGE)
if(LAGCONT_HAS_LIMITED_RANGE)
  add_compile_options(-fcx-limited-range)
endif()

# Left to itself, GCC clears and copies a small array with a string instruction, which takes some 30 cycles to start.
set(small_arrays vector_loop:256:noalign,libcall:-1:noalign)
check_cxx_compiler_flag(-mmemset-strategy=${small_arrays} LAGCONT_HAS_STRING_STRATEGY)
if(LAGCONT_HAS_STRING_STRATEGY AND NOT CMAKE_DISABLE_PRECOMPILE_HEADERS) # The linters' build is read by Clang.
  set(LAGCONT_SMALL_ARRAY_FLAGS -mmemset-strategy=${small_arrays} -mmemcpy-strategy=${small_arrays})
endif()

if(LAGCONT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=undefined -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
if(LAGCONT_SANITIZE AND CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# Parsing these would take a third of the time of most files. The linters build without them precompiled, and so
# catch a missing include.
set(LAGCONT_USUAL_HEADERS
  <algorithm> <array> <complex> <deque> <functional> <map> <memory> <numeric> <optional> <span> <string>
  <unordered_map> <vector> <fmt/core.h>)

# A final target with the property LAGCONT_STATIC is given no shared library.
set(LAGCONT_IS_STATIC $<BOOL:$<TARGET_PROPERTY:LAGCONT_STATIC>>)
set(LAGCONT_FMT $<$<NOT:${LAGCONT_IS_STATIC}>:fmt::fmt>)

# In a release, gives further flags to those of the files whose path in the project begins with the pattern.
# They go without the precompiled header, since GCC would take its flags instead.
function(lagcont_tune files pattern)
  foreach(file IN LISTS files)
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${file})
    if(CMAKE_BUILD_TYPE STREQUAL "Release" AND path MATCHES "^(${pattern})")
      set_property(SOURCE ${file} APPEND PROPERTY COMPILE_OPTIONS ${ARGN})
      set_property(SOURCE ${file} PROPERTY SKIP_PRECOMPILE_HEADERS ON)
    endif()
  endforeach()
endfunction()

# Makes a library of every source in a top-level folder. Includes start from the project's root, so that each names
# its room; tests/rooms_test.py checks their direction.
function(lagcont_folder name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(lagcont_${name} STATIC ${sources})
  target_include_directories(lagcont_${name} PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(lagcont_${name} PRIVATE ${LAGCONT_FMT})
  if(name STREQUAL "common")
    target_precompile_headers(lagcont_common PRIVATE ${LAGCONT_USUAL_HEADERS})
  else()
    target_precompile_headers(lagcont_${name} REUSE_FROM lagcont_common)
  endif()

  # Only the numerical loops gain from -O3. Code that runs once costs more to load than to run, so it is kept small.
  target_compile_options(lagcont_${name} PRIVATE $<$<CONFIG:Release>:-O2>)
  lagcont_tune("${sources}" "common/array|core/(collocation|kernels|linear_algebra|quadrature|spectrum/modal)|models/evaluation/(compiled|motion|periodic|pointwise|rest)"
    -O3 ${LAGCONT_SMALL_ARRAY_FLAGS})
  lagcont_tune("${sources}" "api|diagram/(pictures|re|formats/(json_reader|summary))|continuation/plan|models/(export|file|prepared|rewriting|source|syntax)|models/symbolic/[^g]|models/evaluation/program"
    -Os)
endfunction()
