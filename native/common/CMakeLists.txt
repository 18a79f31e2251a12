target_sources(ketwork_base PRIVATE
  machine_limits.cpp
  memory.cpp
  random.cpp
  binding/errors.cpp
  binding/exports.cpp
  binding/task.cpp
  binding/value.cpp
)
target_sources(ketwork PRIVATE
  populate.cpp
  simd.cpp
  thread_pool.cpp
  binding/machine.cpp
)
ketwork_add_simd_sources(simd_name.cpp)
ketwork_add_cuda_sources(
  cuda/binding.cpp
  cuda/buffer.cpp
  cuda/device.cpp
  cuda/no_thread_pool.cpp
  cuda/probe.cu
  cuda/staging.cpp
  cuda/status.cpp
  cuda/stream.cpp
)
