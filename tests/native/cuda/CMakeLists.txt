# The CUDA addon again, from the same sources, built by the host compiler against the emulator.
add_library(ketwork_emulation INTERFACE)
target_include_directories(ketwork_emulation INTERFACE . emulator/include "${PROJECT_SOURCE_DIR}/native/include")
target_include_directories(ketwork_emulation SYSTEM INTERFACE ${CMAKE_JS_INC})
target_compile_definitions(ketwork_emulation INTERFACE KETWORK_EMULATED)
target_compile_options(ketwork_emulation INTERFACE -Wno-unknown-pragmas)

get_property(kernels GLOBAL PROPERTY KETWORK_CUDA_KERNELS)
list(APPEND kernels scenarios/helpers.cu scenarios/memory.cu scenarios/streams.cu scenarios/threads.cu)
list(APPEND kernels "${PROJECT_SOURCE_DIR}/examples/cuda-kernel/oracle.cu")
list(APPEND kernels "${PROJECT_SOURCE_DIR}/examples/plugins/union-find/native/gpu.cu")
set_source_files_properties(${kernels} PROPERTIES LANGUAGE CXX)
add_library(ketwork_emulated_kernels OBJECT EXCLUDE_FROM_ALL ${kernels})
target_link_libraries(ketwork_emulated_kernels PRIVATE ketwork_settings ketwork_emulation)
# Instrumentation only: emulator/access_hooks.cpp takes the place of the sanitizers' libraries.
target_compile_options(ketwork_emulated_kernels PRIVATE -fsanitize=thread -fno-strict-aliasing
  "$<$<CXX_COMPILER_ID:GNU>:-fsanitize=bounds;--param=tsan-instrument-func-entry-exit=0>"
  "$<$<CXX_COMPILER_ID:Clang>:-fsanitize=array-bounds>")

ketwork_add_cuda_host(ketwork_cuda_emulated
  emulator/access_hooks.cpp
  emulator/arena.cpp
  emulator/block.cpp
  emulator/block_memory.cpp
  emulator/controls.cpp
  emulator/device_functions.cpp
  emulator/fiber.cpp
  emulator/grid.cpp
  emulator/machine.cpp
  emulator/memory_api.cpp
  emulator/streams.cpp
  example.cpp
  passes.cpp
  union_find.cpp
)
# The kernels come last, so that the emulator keeps its own uninstrumented copies of inline functions.
target_link_libraries(ketwork_cuda_emulated PRIVATE ketwork_emulation $<TARGET_OBJECTS:ketwork_emulated_kernels>)
add_dependencies(ketwork_cuda_emulated ketwork_emulated_kernels)
set_target_properties(ketwork_cuda_emulated PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")

if(KETWORK_NVCC)
  ketwork_compile_kernel("${CMAKE_CURRENT_SOURCE_DIR}/canary.cu" "${PROJECT_BINARY_DIR}/cuda/canary.cu.o")
  set(example "${PROJECT_BINARY_DIR}/cuda/example.cu.o")
  ketwork_compile_kernel("${PROJECT_SOURCE_DIR}/examples/cuda-kernel/oracle.cu" "${example}"
    "${PROJECT_SOURCE_DIR}/native/include" ${CMAKE_JS_INC})
  file(APPEND "${PROJECT_BINARY_DIR}/cuda/logs.txt" "${example}.log\n")
  add_custom_target(ketwork_cuda_canary DEPENDS "${PROJECT_BINARY_DIR}/cuda/canary.cu.o" "${example}")
endif()
