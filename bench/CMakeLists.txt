find_package(benchmark REQUIRED)

add_executable(lagcont_kernels kernels.cpp)
target_link_libraries(lagcont_kernels PRIVATE lagcont_api benchmark::benchmark)

add_executable(lagcont_paper paper.cpp paper_linear.cpp paper_nonlinear.cpp)
target_link_libraries(lagcont_paper PRIVATE lagcont_api fmt::fmt)
