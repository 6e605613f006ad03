#include "cli/commands.hpp"
#include "cli/heap.hpp"

#include <lagcont/error.hpp>

#include <cstdio>

namespace {

int fail(int status, const char* message) {
    static_cast<void>(std::fprintf(stderr, "error: %s\n", message));
    return status;
}

} // namespace

int main(int argc, char** argv) {
    lagcont::cli::prefer_huge_pages();
    try {
        const auto parsed = lagcont::cli::parse_arguments(argc, argv);
        const int* status = std::get_if<int>(&parsed);
        return status != nullptr ? *status : lagcont::cli::execute(std::get<lagcont::cli::Arguments>(parsed));
    } catch (const lagcont::InputError& error) {
        return fail(2, error.what());
    } catch (const std::bad_alloc&) {
        return fail(1, "out of memory");
    } catch (const std::exception& error) {
        return fail(1, error.what());
    }
}
