#include "common/cuda/probe.h"

#include <vector>

#include "common/cuda/buffer.h"
#include "common/cuda/collectives.cuh"
#include "common/cuda/launch.cuh"
#include "common/error.h"

namespace ketwork::cuda {
namespace {

/// Thread `i` of `n` holds `i + 1`, and writes the sum over the threads after it.
__global__ void sumLaterThreads(double* sums) {
  auto* values = dynamicShared<double>();
  values[blockDim.x - 1 - threadIdx.x] = blockDim.x - threadIdx.x;
  __syncthreads();
  const double value = values[threadIdx.x];
  const double total = blockReduce(value);
  sums[threadIdx.x] = total - blockScan(value).inclusive;
}

}  // namespace

void probeDevice(int device) {
  constexpr unsigned kThreads = 128;
  const Stream stream(device);
  const DeviceBuffer<double> buffer(stream, kThreads);
  launch(sumLaterThreads, {1, kThreads, buffer.bytes()}, stream, buffer.data());
  const std::vector<double> sums = buffer.download(stream);
  double expected = 0;
  for (unsigned count = kThreads; count > 0; --count) {
    if (sums[count - 1] != expected) throw Error("DEVICE_FAILED", "The GPU got a simple sum wrong.");
    expected += count;
  }
}

}  // namespace ketwork::cuda
