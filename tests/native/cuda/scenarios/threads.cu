#include "common/cuda/buffer.h"
#include "common/cuda/collectives.cuh"
#include "common/cuda/launch.cuh"
#include "scenarios/scenario.h"

namespace ketwork::emulator {
namespace {

using namespace cuda;

constexpr unsigned kThreads = 64;

/// Every thread reads what the thread `writer` wrote, with no barrier between.
__global__ void forgetBarrier(double* out, unsigned writer) {
  __shared__ double value;
  if (threadIdx.x == writer) value = 7;
  out[threadIdx.x] = value;
}

__global__ void leaveBeforeBarrier(double* out, unsigned staying) {
  if (threadIdx.x >= staying) return;
  out[threadIdx.x] = __syncthreads_count(threadIdx.x % 4 == 0);
}

__global__ void splitBarriers(double* out, unsigned boundary) {
  if (threadIdx.x < boundary) {
    __syncthreads();
    out[threadIdx.x] = 1;
  } else {
    __syncthreads();
    out[threadIdx.x] = 2;
  }
}

/// Only the lower half of each warp takes part.
__global__ void shuffleHalfWarp(double* out, unsigned mask) {
  if (laneIndex() < 16) out[threadIdx.x] = __shfl_down_sync(mask, static_cast<double>(threadIdx.x), 1);
}

__global__ void mixWarpOperations(double* out, unsigned boundary) {
  out[threadIdx.x] = laneIndex() < boundary ? __ballot_sync(kFullWarp, 1) : __shfl_sync(kFullWarp, 1U, 0);
}

__global__ void useWarpFunction(double* out, unsigned which) {
  const int thread = static_cast<int>(threadIdx.x);
  double& result = out[thread];
  if (which == 0) result = __shfl_sync(kFullWarp, thread, 11, 8);
  if (which == 1) result = __shfl_up_sync(kFullWarp, thread, 3, 16);
  if (which == 2) result = __shfl_down_sync(kFullWarp, thread, 3, 16);
  if (which == 3) result = __shfl_xor_sync(kFullWarp, thread, 5);
  if (which == 4) result = __ballot_sync(kFullWarp, thread == 1 || thread == 63);
  if (which == 5) result = 2 * __any_sync(kFullWarp, thread == 40) + __all_sync(kFullWarp, thread < 40);
  if (which == 6) result = 2 * __syncthreads_or(thread == 40) + __syncthreads_and(thread < 40);
}

/// Each thread waits for the one after it, so no fixed order of whole threads would do.
__global__ void passToken(double* out, unsigned /*unused*/) {
  __shared__ volatile unsigned turn;
  if (threadIdx.x == 0) turn = blockDim.x - 1;
  __syncthreads();
  while (turn != threadIdx.x) __nanosleep(20);
  out[threadIdx.x] = turn;
  turn = threadIdx.x - 1;
}

/// No block leaves until all have come. The block `faulty` writes out of bounds while the others wait for it.
__global__ void meetOtherBlocks(unsigned* arrived, double* out, unsigned faulty) {
  __shared__ unsigned own;
  own = blockIdx.x;
  if (blockIdx.x == faulty) out[gridDim.x] = 0;
  atomicAdd(arrived, 1);
  while (atomicAdd(arrived, 0) < gridDim.x) __nanosleep(20);
  out[blockIdx.x] = own;
}

__global__ void useAtomics(int* cells) {
  const int thread = static_cast<int>(globalThread());
  atomicAdd(cells + 0, thread);
  atomicSub(cells + 1, 1);
  atomicMin(cells + 2, -thread);
  atomicMax(cells + 3, thread);
  atomicOr(cells + 4, 1 << thread % 8);
  atomicXor(cells + 5, thread + 1);
  if (atomicCAS(cells + 6, 0, 9) == 0) atomicAdd(cells + 7, 1);
}

/// Adds up a number that every coordinate of the thread and of its block goes into.
__global__ void sumCoordinates(double* sum) {
  const unsigned thread = (threadIdx.z * blockDim.y + threadIdx.y) * blockDim.x + threadIdx.x;
  const unsigned block = (blockIdx.z * gridDim.y + blockIdx.y) * gridDim.x + blockIdx.x;
  atomicAdd(sum, block * blockDim.x * blockDim.y * blockDim.z + thread);
}

template <void (*kKernel)(double*, unsigned)>
Numbers runOneBlock(const Numbers& input) {
  const Stream stream;
  DeviceBuffer<double> out(stream, kThreads);
  out.zero(stream);
  launch(kKernel, {1, kThreads}, stream, out.data(), static_cast<unsigned>(input.at(0)));
  return out.download(stream);
}

Numbers atomics(const Numbers& /*input*/) {
  const Stream stream;
  DeviceBuffer<int> cells(stream, 8);
  cells.zero(stream);
  launch(useAtomics, {2, kThreads}, stream, cells.data());
  const std::vector<int> values = cells.download(stream);
  return {values.begin(), values.end()};
}

Numbers meetBlocks(const Numbers& input) {
  constexpr unsigned kBlocks = 4;
  const Stream stream;
  DeviceBuffer<unsigned> arrived(stream, 1);
  arrived.zero(stream);
  const DeviceBuffer<double> out(stream, kBlocks);
  launch(meetOtherBlocks, {kBlocks, 1}, stream, arrived.data(), out.data(), static_cast<unsigned>(input.at(0)));
  return out.download(stream);
}

/// The input is a grid, a block and the bytes of shared memory.
Numbers launchShape(const Numbers& input) {
  const std::vector<unsigned> sizes(input.begin(), input.end());
  const LaunchShape shape{
      {sizes.at(0), sizes.at(1), sizes.at(2)}, {sizes.at(3), sizes.at(4), sizes.at(5)}, sizes.at(6)};
  const Stream stream;
  const DeviceBuffer<double> sum(stream, Numbers{0});
  launch(sumCoordinates, shape, stream, sum.data());
  return sum.download(stream);
}

}  // namespace

Scenarios threadScenarios() {
  return {
      {"forgetBarrier", runOneBlock<forgetBarrier>},
      {"leaveBeforeBarrier", runOneBlock<leaveBeforeBarrier>},
      {"splitBarriers", runOneBlock<splitBarriers>},
      {"shuffleHalfWarp", runOneBlock<shuffleHalfWarp>},
      {"mixWarpOperations", runOneBlock<mixWarpOperations>},
      {"useWarpFunction", runOneBlock<useWarpFunction>},
      {"passToken", runOneBlock<passToken>},
      {"meetBlocks", meetBlocks},
      {"atomics", atomics},
      {"launchShape", launchShape},
  };
}

}  // namespace ketwork::emulator
