# lagcont_embed(TARGET FUNCTION FILES...) compiles text files into a target, as
#     std::span<const std::pair<std::string_view, std::string_view>> lagcont::FUNCTION();
# which gives each file's name and content.
function(lagcont_embed target function)
  set(rows "")
  foreach(file IN LISTS ARGN)
    file(READ ${file} content)
    get_filename_component(name ${file} NAME)
    string(APPEND rows "        {\"${name}\", R\"embedded(${content})embedded\"},\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  endforeach()
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  configure_file(${PROJECT_SOURCE_DIR}/cmake/embedded.cpp.in ${output} @ONLY)
  target_sources(${target} PRIVATE ${output})
endfunction()
