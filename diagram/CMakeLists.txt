lagcont_folder(diagram)

file(GLOB sources CONFIGURE_DEPENDS report/*.html report/*.css report/*.js)
lagcont_embed(lagcont_diagram report_sources ${sources})

target_link_libraries(lagcont_diagram PUBLIC lagcont_common PRIVATE nlohmann_json::nlohmann_json)
