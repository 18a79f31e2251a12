cmake_minimum_required(VERSION 3.21)
project(ketwork LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

include(native/cmake/addon.cmake)
include(native/cmake/cuda.cmake)
include(native/cmake/sanitizers.cmake)
include(native/cmake/simd.cmake)

add_subdirectory(native)

# The package has no tests, and so no emulator.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND EXISTS "${PROJECT_SOURCE_DIR}/tests/native/cuda")
  add_subdirectory(tests/native/cuda)
  add_subdirectory(tests/native/sanitizers)
endif()
