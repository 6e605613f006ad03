add_executable(lagcont_program arguments.cpp commands.cpp heap.cpp main.cpp monitor.cpp)
set_target_properties(lagcont_program PROPERTIES OUTPUT_NAME lagcont RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(lagcont_program PRIVATE lagcont_api CLI11::CLI11 ${LAGCONT_FMT})
target_compile_options(lagcont_program PRIVATE $<$<CONFIG:Release>:-Os>) # Each line here runs once.

include(CheckLinkerFlag)
check_linker_flag(CXX -static LAGCONT_HAS_STATIC_LIBC)
if(LAGCONT_STATIC AND LAGCONT_HAS_STATIC_LIBC AND NOT LAGCONT_SANITIZE AND TARGET SUNDIALS::kinsol_static)
  set_target_properties(lagcont_program PROPERTIES LAGCONT_STATIC ON)
  target_sources(lagcont_program PRIVATE static_fmt.cpp)
  target_include_directories(lagcont_program SYSTEM PRIVATE $<TARGET_PROPERTY:fmt::fmt,INTERFACE_INCLUDE_DIRECTORIES>)
  target_link_options(lagcont_program PRIVATE -static -Wl,--gc-sections)
endif()
