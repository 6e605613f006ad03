lagcont_folder(diagram
  axis_scale.cpp chart.cpp csv.cpp files.cpp json_reader.cpp json_writer.cpp label_placer.cpp markup.cpp
  picture_file.cpp pictures.cpp report.cpp result_files.cpp)

file(GLOB sources CONFIGURE_DEPENDS report/report.*)
lagcont_embed(lagcont_diagram report_sources ${sources})

target_link_libraries(lagcont_diagram PRIVATE nlohmann_json::nlohmann_json fmt::fmt)
