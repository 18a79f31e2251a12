#pragma once

#include <cuda_runtime.h>

#include <functional>
#include <optional>

// Work runs as late as CUDA allows, so that a missing wait shows: on the host thread that waits for it, or on a thread
// of its own once `cudaStreamQuery` has asked after it.
namespace ketwork::emulator {

/// The stream must belong to the current device.
cudaError_t enqueue(cudaStream_t stream, std::function<void()> work);

/// Runs all that is queued on one device, or on every device.
void finishStreams(std::optional<int> device);

}  // namespace ketwork::emulator
