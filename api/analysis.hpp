// Joins the folders: from a model file to a result.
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

/// A name for people: the model's own, or else that of its file.
std::string title_of(const ModelFile& model);

Diagram run_model(const ModelFile& model, const RunOptions& options);
Roots roots_of_model(const ModelFile& model);

/// Throws Stopped if it is not to proceed.
Ode ode_of_model(ModelFile model, OdeFormat format, const Proceed& proceed);

} // namespace lagcont
