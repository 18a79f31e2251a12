target_sources(ketwork PRIVATE
  machine_limits.cpp
  memory.cpp
  random.cpp
  simd.cpp
  thread_pool.cpp
  binding/errors.cpp
  binding/exports.cpp
  binding/machine.cpp
  binding/task.cpp
  binding/value.cpp
)
ketwork_add_simd_sources(simd_name.cpp)
