// A model typeset in MathML, for the report.
#pragma once

#include <string>

namespace lagcont {

/// Its equations, definitions and parameters as HTML, or nothing if this JSON is no model.
std::string model_mathml(const std::string& json);

} // namespace lagcont
