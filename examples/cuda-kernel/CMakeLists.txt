cmake_minimum_required(VERSION 3.21)
set(CMAKE_CUDA_ARCHITECTURES 80 CACHE STRING "Its PTX also serves every later GPU")
project(oracle LANGUAGES CXX CUDA)

# The header is in the ketwork package, wherever Node finds that.
execute_process(COMMAND node --print "path.dirname(require.resolve('ketwork/package.json'))"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_VARIABLE ketwork
  OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND node --print "path.resolve(process.execPath, '../../include/node')"
  OUTPUT_VARIABLE node_headers OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)

add_library(oracle MODULE addon.cpp oracle.cu)
target_include_directories(oracle PRIVATE "${ketwork}/native/include" "${node_headers}")
set_target_properties(oracle PROPERTIES PREFIX "" SUFFIX ".node")
