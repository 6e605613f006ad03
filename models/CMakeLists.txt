lagcont_folder(models
  algebra.cpp array_math.cpp breakpoints.cpp builtins.cpp calculus.cpp compiled_equation.cpp decay.cpp declarations.cpp
  elementary.cpp examples.cpp expansion.cpp export_auto.cpp export_matcont.cpp formula.cpp graph.cpp json_tree.cpp
  lexer.cpp lowered_model.cpp lowering.cpp model_reader.cpp model_writer.cpp ode_export.cpp overrides.cpp parser.cpp
  pointwise.cpp prepared_model.cpp program.cpp rest_state.cpp text.cpp)

file(GLOB examples CONFIGURE_DEPENDS examples/*.json)
lagcont_embed(lagcont_models example_files ${examples})
file(GLOB templates CONFIGURE_DEPENDS export/*.in)
lagcont_embed(lagcont_models export_templates ${templates})

target_link_libraries(lagcont_models PUBLIC lagcont_core PRIVATE nlohmann_json::nlohmann_json fmt::fmt)
