cmake_minimum_required(VERSION 3.21)
project(union_find LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CUDA_STANDARD 17)

add_library(union_find SHARED native/addon.cpp ${CMAKE_JS_SRC})
set_target_properties(union_find PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(union_find SYSTEM PRIVATE ${CMAKE_JS_INC})
# A worker that is terminated can no longer take an exception; without the last flag that would end the process.
target_compile_definitions(union_find PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
target_link_libraries(union_find PRIVATE ${CMAKE_JS_LIB})

include(CheckLanguage)
if(NOT "$ENV{KETWORK_CUDA}" STREQUAL "off")
  check_language(CUDA)
endif()
if(CMAKE_CUDA_COMPILER)
  set(CMAKE_CUDA_ARCHITECTURES 80 CACHE STRING "Its PTX also serves every later GPU")
  enable_language(CUDA)
  set_target_properties(union_find PROPERTIES CUDA_ARCHITECTURES "${CMAKE_CUDA_ARCHITECTURES}")
  target_sources(union_find PRIVATE native/gpu.cu)
  target_compile_definitions(union_find PRIVATE UNION_FIND_CUDA)
endif()
