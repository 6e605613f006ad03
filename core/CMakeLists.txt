lagcont_folder(core
  characteristic.cpp eigenvalues.cpp history_grid.cpp kernel.cpp laguerre.cpp legendre.cpp linear_solver.cpp
  modal_history.cpp newton.cpp panel_rule.cpp pattern_lu.cpp profile.cpp psd_jacobian.cpp psd_ode.cpp root.cpp
  root_bound.cpp root_count.cpp spectrum.cpp)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU") # GCC 12 sees a use after free in Spectra that is not there.
  set_source_files_properties(eigenvalues.cpp PROPERTIES COMPILE_OPTIONS -Wno-use-after-free)
endif()

target_link_libraries(lagcont_core PRIVATE Eigen3::Eigen Spectra::Spectra SUNDIALS::kinsol SUNDIALS::nvecserial)
if(TARGET SUNDIALS::core)
  target_link_libraries(lagcont_core PRIVATE SUNDIALS::core)
endif()
