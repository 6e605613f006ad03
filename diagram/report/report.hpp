// The interactive report: one HTML file, with the sources in diagram/report and the result inside it.
#pragma once

#include <lagcont/result.hpp>

namespace lagcont {

std::string report_html(const Diagram& diagram);

} // namespace lagcont
