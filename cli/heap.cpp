#include "cli/heap.hpp"

#include <cstdint>
#include <cstdlib>

#if defined(__linux__) && defined(__GLIBC__)
#include <malloc.h>
#include <sys/mman.h>
#endif

namespace lagcont::cli {

void prefer_huge_pages() {
#if defined(__linux__) && defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
    constexpr std::size_t huge_page = 2 << 20;
    constexpr int reserved = 1 << 30; // Addresses only: no memory is taken until it is written to.
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, reserved + reserved / 2);
    auto* const block = static_cast<char*>(std::malloc(reserved));
    if (block == nullptr)
        return;
    const std::size_t skipped = huge_page - reinterpret_cast<std::uintptr_t>(block) % huge_page;
    madvise(block + skipped, reserved - skipped, MADV_HUGEPAGE);
    // What lies before the first whole huge page is kept out of use, and the rest goes back to the heap.
    [[maybe_unused]] static void* volatile unused = std::realloc(block, skipped);
#endif
}

} // namespace lagcont::cli
