# Debian's own interpreter comes first, since it is the one that sees Debian's packages.
find_program(Python_EXECUTABLE python3 HINTS /usr/bin REQUIRED)
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
lagcont_find(pybind11 2.10)

# The build folder holds a package that can be imported: this module, beside links to the sources.
set(package ${CMAKE_CURRENT_BINARY_DIR}/lagcont)
pybind11_add_module(lagcont_bindings NO_EXTRAS bindings.cpp)
set_target_properties(lagcont_bindings PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
target_link_libraries(lagcont_bindings PRIVATE lagcont_api)
target_compile_options(lagcont_bindings PRIVATE -O1) # It only passes calls on, and is slow to compile.
file(MAKE_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/lagcont lagcont/*.py*)
foreach(source ${sources} py.typed)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/lagcont/${source} ${package}/${source} SYMBOLIC)
endforeach()
