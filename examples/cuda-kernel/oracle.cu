// A phase oracle that would take many gates, and is one line of arithmetic.
#include <cuda_runtime.h>

#include "oracle.h"

namespace {

template <typename Real>
__host__ __device__ void mark(Real* amplitudes, uint64_t index, uint32_t square, uint32_t modulus) {
  if (index % modulus * (index % modulus) % modulus != square) return;
  amplitudes[2 * index] = -amplitudes[2 * index];
  amplitudes[2 * index + 1] = -amplitudes[2 * index + 1];
}

template <typename Real>
__global__ void markAll(Real* amplitudes, uint64_t count, uint32_t square, uint32_t modulus) {
  const uint64_t index = uint64_t{blockIdx.x} * blockDim.x + threadIdx.x;
  if (index < count) mark(amplitudes, index, square, modulus);
}

template <typename Real>
const char* markIn(const ketwork_state& state, uint32_t square, uint32_t modulus) {
  auto* amplitudes = static_cast<Real*>(state.amplitudes);
  uint64_t count = state.num_amplitudes;
  if (state.device == KETWORK_DEVICE_CPU) {
    for (uint64_t index = 0; index < count; ++index) mark(amplitudes, index, square, modulus);
    return nullptr;
  }
  // This is markAll<<<blocks, 256, 0, stream>>>(...), in a form that a host compiler can read too.
  const auto blocks = static_cast<unsigned>((count + 255) / 256);
  void* arguments[] = {static_cast<void*>(&amplitudes), &count, &square, &modulus};
  cudaError_t status = cudaSetDevice(state.device);
  if (status == cudaSuccess) {
    status = cudaLaunchKernel(markAll<Real>, blocks, 256, arguments, 0, static_cast<cudaStream_t>(state.stream));
  }
  return status == cudaSuccess ? nullptr : cudaGetErrorString(status);
}

}  // namespace

const char* markSquareRoots(const ketwork_state& state, uint32_t square, uint32_t modulus) {
  if (state.precision == KETWORK_PRECISION_SINGLE) return markIn<float>(state, square, modulus);
  return markIn<double>(state, square, modulus);
}
