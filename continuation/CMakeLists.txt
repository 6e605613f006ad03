lagcont_folder(continuation
  bordered.cpp catalogue.cpp corrector.cpp critical_kinds.cpp driver.cpp equilibrium_kind.cpp event_finder.cpp
  fixed_grid_error.cpp isolation.cpp landmarks.cpp locate.cpp metric.cpp normal_form.cpp plan.cpp rightmost_roots.cpp
  root_tracker.cpp seed.cpp start.cpp step.cpp switching.cpp tracer.cpp typical_sizes.cpp)

target_link_libraries(lagcont_continuation PUBLIC lagcont_core PRIVATE fmt::fmt Threads::Threads)
