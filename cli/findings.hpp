// What `lagcont check` prints.
#pragma once

#include "api/analysis.hpp"

namespace lagcont::cli {

std::string findings_text(const Understanding& understood);
std::string findings_json(const Understanding& understood);

} // namespace lagcont::cli
