// Each CUDA thread decodes whole shots, in scratch memory of its own.
#include <cuda_runtime.h>

#include <algorithm>
#include <memory>

#include "clusters.h"
#include "gpu.h"

namespace union_find {
namespace {

constexpr unsigned kBlockSize = 32;
constexpr size_t kMostScratchBytes = size_t{256} << 20;

__global__ void predictShots(GraphView graph, const uint8_t* shots, size_t count, uint32_t* scratch, uint32_t* flips) {
  const size_t thread = size_t{blockIdx.x} * blockDim.x + threadIdx.x;
  const size_t shotBytes = (size_t{graph.numChecks} + 7) / 8;
  Clusters clusters(graph, scratch + thread * Clusters::scratchWords(graph));
  for (size_t shot = thread; shot < count; shot += size_t{gridDim.x} * blockDim.x) {
    flips[shot] = clusters.predict(shots + shot * shotBytes);
  }
}

void check(cudaError_t status) {
  if (status != cudaSuccess) throw std::runtime_error(cudaGetErrorString(status));
}

struct FreeOnDevice {
  void operator()(void* memory) const { static_cast<void>(cudaFree(memory)); }
};

template <typename Element>
using DeviceArray = std::unique_ptr<Element, FreeOnDevice>;

template <typename Element>
DeviceArray<Element> allocate(size_t count) {
  void* memory = nullptr;
  check(cudaMalloc(&memory, std::max<size_t>(count, 1) * sizeof(Element)));
  return DeviceArray<Element>(static_cast<Element*>(memory));
}

template <typename Element>
DeviceArray<Element> upload(const std::vector<Element>& values, cudaStream_t stream) {
  auto array = allocate<Element>(values.size());
  check(cudaMemcpyAsync(array.get(), values.data(), values.size() * sizeof(Element), cudaMemcpyHostToDevice, stream));
  return array;
}

struct DestroyStream {
  void operator()(cudaStream_t stream) const { static_cast<void>(cudaStreamDestroy(stream)); }
};

auto createStream() {
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking));
  return std::unique_ptr<std::remove_pointer_t<cudaStream_t>, DestroyStream>(stream);
}

}  // namespace

std::string gpuRefusal() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status != cudaSuccess) return cudaGetErrorString(status);
  return count > 0 ? "" : "there is no GPU";
}

std::vector<uint32_t> predictOnGpu(const Graph& graph, const std::vector<uint8_t>& shots, size_t count) {
  if (count == 0) return {};
  const auto stream = createStream();
  const auto edges = upload(graph.edges, stream.get());
  const auto offsets = upload(graph.offsets, stream.get());
  const auto incident = upload(graph.incident, stream.get());
  const auto input = upload(shots, stream.get());
  GraphView view{graph.numChecks, graph.view().numEdges, edges.get(), offsets.get(), incident.get()};

  const size_t blockWords = kBlockSize * Clusters::scratchWords(view);
  const size_t mostBlocks = std::max<size_t>(kMostScratchBytes / sizeof(uint32_t) / blockWords, 1);
  const auto blocks = static_cast<unsigned>(std::min((count + kBlockSize - 1) / kBlockSize, mostBlocks));
  const auto scratch = allocate<uint32_t>(blocks * blockWords);
  const auto output = allocate<uint32_t>(count);

  // This is predictShots<<<blocks, kBlockSize, 0, stream>>>(...), in a form that a host compiler can read too.
  const uint8_t* from = input.get();
  uint32_t* work = scratch.get();
  uint32_t* to = output.get();
  void* arguments[] = {&view, static_cast<void*>(&from), &count, static_cast<void*>(&work), static_cast<void*>(&to)};
  check(cudaLaunchKernel(predictShots, blocks, kBlockSize, arguments, 0, stream.get()));

  std::vector<uint32_t> flips(count);
  check(cudaMemcpyAsync(flips.data(), to, count * sizeof(uint32_t), cudaMemcpyDeviceToHost, stream.get()));
  check(cudaStreamSynchronize(stream.get()));
  return flips;
}

}  // namespace union_find
