#pragma once

#include <cuda_runtime.h>

namespace ketwork::cuda {

/// Throws an `Error` that says "CUDA could not `action`", with CUDA's own reason. Every call's status goes through it.
void check(cudaError_t status, const char* action);

/// For destructors, which cannot throw. A device that has failed says so again on the next checked call.
void discard(cudaError_t status) noexcept;

}  // namespace ketwork::cuda
