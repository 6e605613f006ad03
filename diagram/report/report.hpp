// report.html: one file that works offline.
#pragma once

#include <lagcont/result.hpp>

namespace lagcont {

/// `equations` is the model as markup.
std::string report_html(const Diagram& diagram, const std::string& equations);

} // namespace lagcont
