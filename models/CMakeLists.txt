lagcont_folder(models)

file(GLOB examples CONFIGURE_DEPENDS examples/*.json)
lagcont_embed(lagcont_models example_files ${examples})
file(GLOB templates CONFIGURE_DEPENDS export/*.in)
lagcont_embed(lagcont_models export_templates ${templates})

target_link_libraries(lagcont_models PUBLIC lagcont_core PRIVATE nlohmann_json::nlohmann_json)
