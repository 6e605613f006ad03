lagcont_folder(core
  characteristic.cpp eigenvalues.cpp history_grid.cpp kernel.cpp laguerre.cpp legendre.cpp linear_solver.cpp
  modal_history.cpp newton.cpp panel_rule.cpp pattern_lu.cpp profile.cpp psd_jacobian.cpp psd_ode.cpp root.cpp
  root_bound.cpp root_count.cpp spectrum.cpp)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU") # GCC 12 sees a use after free in Spectra that is not there.
  set_source_files_properties(eigenvalues.cpp PROPERTIES COMPILE_OPTIONS -Wno-use-after-free)
endif()

target_link_libraries(lagcont_core PRIVATE Eigen3::Eigen Spectra::Spectra)

# A final target with the property LAGCONT_STATIC gets KINSOL's static library.
set(is_static $<BOOL:$<TARGET_PROPERTY:LAGCONT_STATIC>>)
target_include_directories(lagcont_core SYSTEM PRIVATE $<TARGET_PROPERTY:SUNDIALS::kinsol,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(lagcont_core INTERFACE
  $<IF:${is_static},SUNDIALS::kinsol_static,SUNDIALS::kinsol> $<TARGET_NAME_IF_EXISTS:SUNDIALS::core>)
