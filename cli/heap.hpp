// The program's own memory. The library leaves the heap to whoever calls it.
#pragma once

namespace lagcont::cli {

/// Asks for the heap in huge pages. Faults on small pages would take a fifth of a short run, and more of a
/// large one. Where the system declines, nothing changes.
void prefer_huge_pages();

} // namespace lagcont::cli
