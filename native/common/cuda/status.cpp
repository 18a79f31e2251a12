#include "common/cuda/status.h"

#include <string>

#include "common/error.h"

namespace ketwork::cuda {

void check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  const std::string message = std::string("CUDA could not ") + action + ": " + cudaGetErrorString(status) + " (" +
                              cudaGetErrorName(status) + ").";
  discard(status);
  switch (status) {
    case cudaErrorMemoryAllocation:
      throw Error("OUT_OF_MEMORY", message + " Make the job smaller, or run it on the CPU.");
    case cudaErrorInsufficientDriver:
    case cudaErrorNoDevice:
    case cudaErrorInvalidDevice:
    case cudaErrorNoKernelImageForDevice:
      throw Error("UNAVAILABLE", message);
    default:
      throw Error("DEVICE_FAILED", message);
  }
}

void discard(cudaError_t status) noexcept {
  // CUDA remembers a failure until it is asked, and other code in this process may be the one that asks.
  if (status != cudaSuccess) cudaGetLastError();
}

}  // namespace ketwork::cuda
