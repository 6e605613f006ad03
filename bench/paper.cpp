#include "bench/paper.hpp"

#include <cstdio>

int main(int argc, char** argv) {
    try {
        const std::filesystem::path folder = argc > 1 ? argv[1] : ".";
        std::filesystem::create_directories(folder);
        lagcont::paper::linear_tests(folder);
        lagcont::paper::nonlinear_tests(folder);
        return 0;
    } catch (const std::exception& error) {
        static_cast<void>(std::fprintf(stderr, "error: %s\n", error.what()));
        return 1;
    }
}
