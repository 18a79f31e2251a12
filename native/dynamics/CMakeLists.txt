target_sources(ketwork_base PRIVATE kronecker.cpp layout.cpp scheme.cpp workspace.cpp binding/exports.cpp)
target_sources(ketwork PRIVATE cpu/cpu_device.cpp cpu/plan.cpp)
ketwork_add_simd_sources(cpu/kernels.cpp)
ketwork_add_cuda_sources(cuda/cuda_device.cu)
