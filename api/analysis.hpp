// Joins the folders: from a model file to a result. The program and the installed library both go through
// here.
#pragma once

#include "models/export/ode_export.hpp"
#include "models/file/model_reader.hpp"

#include <lagcont/result.hpp>

#include <filesystem>

namespace lagcont {

/// "-" is standard input.
ModelFile load_model(const std::filesystem::path& path);
ModelFile example_model(const std::string& name);

/// A name for files and folders: that of the model's file, or else the model's own.
std::string short_name(const ModelFile& model);

Diagram run_model(const ModelFile& model, const RunOptions& options);
Roots roots_of_model(const ModelFile& model);

struct WrittenOde {
    std::vector<TextFile> files;
    int N = 0;
    std::string rho;
    bool chosen = false; ///< N was not given, and meets ode_accuracy.
    std::vector<std::string> warnings;
};
/// The relative accuracy for which N is chosen if the model has none.
inline constexpr double ode_accuracy = 1e-6;
WrittenOde ode_of_model(ModelFile model, OdeFormat format);

/// How a model was understood.
struct Understanding {
    PreparedModel prepared;
    std::vector<std::string> equations; ///< Of the first order, after all rewriting.
    std::optional<Memory> memory;       ///< At the start. Empty if the equations are not defined there.
    CompositeLayout first_grid;
    bool sparse = false;
};
Understanding understand(const ModelFile& model);

} // namespace lagcont
