#include "common/cuda/buffer.h"
#include "common/cuda/collectives.cuh"
#include "common/cuda/launch.cuh"
#include "common/cuda/staging.h"
#include "scenarios/scenario.h"

// Right uses of native/common/cuda.
namespace ketwork::emulator {
namespace {

using namespace cuda;

/// x -> scale * x + shift. Composing these is not commutative, so a scan that mixes up its order gets it wrong.
struct Affine {
  double scale;
  double shift;
};

struct Compose {
  __device__ Affine operator()(Affine earlier, Affine later) const {
    return {later.scale * earlier.scale, later.scale * earlier.shift + later.shift};
  }
};

constexpr unsigned kResultsPerThread = 7;

__global__ void collect(const double* values, double* results) {
  const double value = values[threadIdx.x];
  double* mine = results + threadIdx.x * kResultsPerThread;
  const Scan<double> scan = blockScan(value, 100.0);
  mine[0] = scan.exclusive;
  mine[1] = scan.inclusive;
  mine[2] = scan.total;
  mine[3] = blockReduce(value);
  mine[4] = blockReduce(static_cast<float>(value), Max());
  mine[5] = blockReduce(static_cast<float>(value), Min());
  mine[6] = blockScan(Affine{-1, value}, Affine{1, 0}, Compose()).inclusive.shift;
}

__global__ void doubleAll(double* values, uint64_t count) {
  for (uint64_t index = globalThread(); index < count; index += globalThreadCount()) values[index] *= 2;
}

Numbers collectives(const Numbers& input) {
  const Stream stream;
  const DeviceBuffer<double> values(stream, input);
  const DeviceBuffer<double> results(stream, input.size() * kResultsPerThread);
  launch(collect, {1, static_cast<unsigned>(input.size())}, stream, values.data(), results.data());
  return results.download(stream);
}

Numbers doubleThroughStaging(const Numbers& input) {
  constexpr size_t kChunkBytes = 1000;
  const Stream stream;
  DeviceBuffer<double> buffer(stream, input.size());
  Staging staging(stream, kChunkBytes);
  staging.upload<double>(buffer, input);
  launch(doubleAll, gridStrideShape(buffer.size(), 32), stream, buffer.data(), buffer.size());
  Numbers doubled(input.size());
  staging.download<double>(buffer, doubled);
  return doubled;
}

Numbers uploadPastEnd(const Numbers& input) {
  const Stream stream;
  DeviceBuffer<double>(stream, input.size()).upload(stream, input, 1);
  return {};
}

}  // namespace

Scenarios helperScenarios() {
  return {
      {"collectives", collectives}, {"doubleThroughStaging", doubleThroughStaging}, {"uploadPastEnd", uploadPastEnd}};
}

}  // namespace ketwork::emulator
