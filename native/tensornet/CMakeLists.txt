# Tensor networks.

# Contraction.
target_sources(ketwork_base PRIVATE
  binding/contraction.cpp
  contraction/executor.cpp
  contraction/program.cpp
  contraction/step.cpp
)
target_sources(ketwork PRIVATE cpu/blocks.cpp cpu/cpu_arena.cpp cpu/steps.cpp)
ketwork_add_simd_sources(cpu/kernels.cpp)
ketwork_add_cuda_sources(cuda/cuda_arena.cu)
