cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(LAGCONT_URL)
  include(FetchContent)
  FetchContent_Declare(lagcont GIT_REPOSITORY ${LAGCONT_URL} GIT_TAG ${LAGCONT_TAG})
  FetchContent_MakeAvailable(lagcont)
else()
  find_package(lagcont 0.1 REQUIRED)
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE lagcont::lagcont)
