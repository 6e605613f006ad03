// The pseudospectral ODE as source code for other packages.
#pragma once

#include "common/text_file.hpp"
#include "core/pseudospectral/psd_ode.hpp"
#include "core/quadrature/panel_rule.hpp"
#include "models/evaluation/compiled_equation.hpp"
#include "models/prepared_model.hpp"

#include <lagcont/result.hpp>

namespace lagcont {

/// The model must have a fixed grid. `point` is the equilibrium at which the ODE starts, followed by the
/// varied parameters. `name` becomes the files' name, as far as the packages allow. Throws InputError.
std::vector<TextFile> export_ode(const PreparedModel& model, const Reals& point, OdeFormat format,
                                 const std::string& name);

/// What both formats are written from.
struct ExportedOde {
    struct Parameter {
        std::string identifier;
        double value = 0;
    };

    std::string identifier;
    LoweredModel model;                ///< No renewal variable appears undelayed in its right sides.
    std::vector<Parameter> parameters; ///< The varied ones first.
    std::vector<Interval> ranges;
    std::vector<PanelRule> rules; ///< Fixed, and fine enough over the ranges.
    Reals start;
    /// In x = 2 rho * lag, with the weight exp(-x / 2), so that its tables do not depend on the parameters.
    HistoryGrid grid;
    PsdLayout layout;

    /// Which unknown is which, as comment lines that begin with `prefix`.
    [[nodiscard]] std::string legend(const std::string& prefix) const;
};

std::vector<TextFile> auto_files(ExportedOde& ode);
std::vector<TextFile> matcont_files(ExportedOde& ode);

/// The fixed parts of the generated files, from models/export.
EmbeddedFiles export_templates();
/// The panels' integration matrix, by rows.
Reals integration_table();
/// Numbers that read back exactly, a few to a line. `line_break` separates the lines.
std::string number_list(std::span<const double> values, const std::string& line_break);
/// A number as a floating-point literal, in brackets if it is negative. Both languages know Inf and NaN here.
std::string literal(double value);
/// The code of an `apply` node for the given argument.
std::string function_code(const Node& node, const std::string& argument);

} // namespace lagcont
