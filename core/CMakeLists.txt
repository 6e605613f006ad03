lagcont_folder(core)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU") # GCC 12 sees a use after free in Spectra that is not there.
  set_property(SOURCE linear_algebra/eigenvalues.cpp APPEND PROPERTY COMPILE_OPTIONS -Wno-use-after-free)
endif()

# Without optimization, GCC cannot compile Eigen after fmt, which is among the precompiled headers.
file(GLOB with_eigen linear_algebra/*.cpp)
set_source_files_properties(${with_eigen} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

target_link_libraries(lagcont_core PUBLIC lagcont_common PRIVATE Eigen3::Eigen Spectra::Spectra)

target_include_directories(lagcont_core SYSTEM PRIVATE $<TARGET_PROPERTY:SUNDIALS::kinsol,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(lagcont_core INTERFACE
  $<IF:${LAGCONT_IS_STATIC},SUNDIALS::kinsol_static,SUNDIALS::kinsol> $<TARGET_NAME_IF_EXISTS:SUNDIALS::core>)
