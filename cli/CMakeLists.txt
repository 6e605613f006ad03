add_executable(lagcont_program arguments.cpp commands.cpp main.cpp monitor.cpp)
set_target_properties(lagcont_program PROPERTIES OUTPUT_NAME lagcont RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(lagcont_program PRIVATE lagcont_api CLI11::CLI11 fmt::fmt)

if(LAGCONT_STATIC AND CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT LAGCONT_SANITIZE AND TARGET SUNDIALS::kinsol_static)
  set_target_properties(lagcont_program PROPERTIES LAGCONT_STATIC ON)
  target_sources(lagcont_program PRIVATE static_fmt.cpp)
  target_link_options(lagcont_program PRIVATE -static-libstdc++ -static-libgcc -Wl,--gc-sections -Wl,--as-needed)
endif()
