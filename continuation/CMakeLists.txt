lagcont_folder(continuation)

target_link_libraries(lagcont_continuation PUBLIC lagcont_core PRIVATE Threads::Threads)
