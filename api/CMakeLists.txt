lagcont_folder(api)
target_link_libraries(lagcont_api PUBLIC lagcont_models lagcont_continuation lagcont_diagram)
target_compile_definitions(lagcont_api PRIVATE LAGCONT_VERSION="${PROJECT_VERSION}")

# The installed library exports what include/lagcont declares and nothing else, so its users need no dependency's headers.
add_library(lagcont_library SHARED $<TARGET_OBJECTS:lagcont_api>)
add_library(lagcont::lagcont ALIAS lagcont_library)
# Results are plain structs that gain members, so no two releases are binary compatible.
set_target_properties(lagcont_library PROPERTIES
  OUTPUT_NAME lagcont EXPORT_NAME lagcont VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION}
  LINKER_LANGUAGE CXX)
target_link_libraries(lagcont_library PRIVATE lagcont_models lagcont_continuation lagcont_diagram)
target_compile_features(lagcont_library PUBLIC cxx_std_20)
target_include_directories(lagcont_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
