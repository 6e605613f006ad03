// Debian has fmt only as a shared library. So a program that is linked statically compiles the few functions
// that it needs here, once.
#define FMT_HEADER_ONLY 1
#include <fmt/format.h>

namespace lagcont::cli {

// Taking their addresses makes the compiler emit them.
std::string (*format_function)(fmt::string_view, fmt::format_args) = fmt::vformat;
void (*print_function)(std::FILE*, fmt::string_view, fmt::format_args) = fmt::vprint;

} // namespace lagcont::cli
