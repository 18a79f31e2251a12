#include "tensornet/cuda/cuda_arena.h"

#include <algorithm>
#include <bit>
#include <string>

#include "common/cuda/buffer.h"
#include "common/cuda/complex.h"
#include "common/error.h"
#include "common/memory.h"
#include "tensornet/cuda/kernels.cuh"

namespace ketwork::contraction {
namespace {

/// A long sum is cut until it has about this many blocks.
constexpr uint64_t kWantedBlocks = 1024;
constexpr uint64_t kLeastDepthOfPart = 8 * kThreads;
/// Tiles pay once the rows, the columns and the depth are all this many.
constexpr uint64_t kLeastTiledSide = 8;

Place toPlace(const Offsets& offsets) {
  return {offsets[kLeft], offsets[kRight], offsets[kTarget]};
}

Layout layoutOf(const Step& step, const Offsets& starts) {
  Layout layout{};
  unsigned count = 0;
  const auto append = [&](const Axes& axes) {
    const unsigned first = count;
    for (const auto& [extent, strides] : axes) {
      const int shift = std::has_single_bit(extent) ? std::countr_zero(extent) : 0;
      layout.axes[count++] = {extent, toPlace(strides), static_cast<unsigned>(shift)};
    }
    return Group{first, count, sizeOf(axes)};
  };
  layout.columns = append(step.columns);
  layout.rows = append(step.rows);
  layout.batch = append(step.batch);
  layout.outputs = {0, count, layout.columns.size * layout.rows.size * layout.batch.size};
  layout.depth = append(step.depth);
  layout.start = toPlace(starts);
  layout.accumulates = step.accumulates;
  return layout;
}

bool readsDown(const Step& copy) {
  if (copy.rows.empty()) return false;
  const auto isFaster = [&](const Axis& column) { return column.strides[kLeft] <= copy.rows[0].strides[kLeft]; };
  return std::none_of(copy.columns.begin(), copy.columns.end(), isFaster);
}

cuda::LaunchShape blocksFor(uint64_t count) {
  constexpr uint64_t kMostBlocks = 1 << 16;
  return {static_cast<unsigned>(std::min(count, kMostBlocks)), kThreads};
}

template <typename T>
class CudaArena final : public Arena {
 public:
  CudaArena(uint64_t size, int deviceId)
      : stream_(deviceId), memory_(stream_, size * sizeof(T)), partials_(stream_, kWantedBlocks) {}

  void write(uint64_t start, std::span<const std::byte> source) override {
    memory_.upload(stream_, source, start * sizeof(T));
  }

  void read(uint64_t start, std::span<std::byte> target) override {
    memory_.queueDownload(stream_, target, start * sizeof(T));
    finish();
  }

  void clear(uint64_t start, uint64_t count) override {
    cuda::launch(clearKernel<T>, cuda::gridStrideShape(count, kThreads), stream_, elements() + start, count);
  }

  void run(const Step& step, const Offsets& starts, const Progress& /*progress*/) override {
    const Layout layout = layoutOf(step, starts);
    const bool isThick = std::min({layout.rows.size, layout.columns.size, layout.depth.size}) >= kLeastTiledSide;
    const bool isLongSum = layout.depth.size > kThreads * numTiles(layout) && layout.outputs.size <= kWantedBlocks;
    if (step.isCopy) {
      cuda::launch(permuteKernel<T>, blocksFor(numTiles(layout)), stream_, elements(), layout, readsDown(step));
    } else if (isThick && !isLongSum) {
      cuda::launch(productKernel<T>, blocksFor(numTiles(layout)), stream_, elements(), layout);
    } else if (layout.depth.size <= kThreads) {
      cuda::launch(shallowKernel<T>, cuda::gridStrideShape(layout.outputs.size, kThreads), stream_, elements(), layout);
    } else {
      runDeep(layout);
    }
  }

  void finish() override { stream_.synchronize(); }

 private:
  T* elements() const { return reinterpret_cast<T*>(memory_.data()); }

  void runDeep(const Layout& layout) {
    const uint64_t outputs = layout.outputs.size;
    const uint64_t wanted = std::min(kWantedBlocks / outputs, layout.depth.size / kLeastDepthOfPart);
    const auto numParts = static_cast<unsigned>(std::max<uint64_t>(wanted, 1));
    cuda::launch(deepKernel<T>, blocksFor(outputs * numParts), stream_, elements(), layout, numParts, partials_.data());
    if (numParts == 1) return;
    cuda::launch(addPartsKernel<T>, cuda::gridStrideShape(outputs, kThreads), stream_, elements(), layout, numParts,
                 partials_.data());
  }

  cuda::Stream stream_;
  cuda::DeviceBuffer<std::byte> memory_;
  cuda::DeviceBuffer<T> partials_;
};

void requireRoom(double bytes, int deviceId) {
  requireArgument(deviceId < cuda::deviceCount(), "There is no GPU with that number.");
  const auto available = static_cast<double>(cuda::freeDeviceMemory(deviceId));
  if (bytes <= available) return;
  throw Error("OUT_OF_MEMORY", "The contraction needs " + formatBytes(bytes) + ", and the GPU has " +
                                   formatBytes(available) + " free. " + kMemoryCure);
}

std::unique_ptr<Arena> makeArena(ElementType type, uint64_t size, int deviceId) {
  if (type.isComplex && type.isSingle) return std::make_unique<CudaArena<cuda::Complex<float>>>(size, deviceId);
  if (type.isComplex) return std::make_unique<CudaArena<cuda::Complex<double>>>(size, deviceId);
  if (type.isSingle) return std::make_unique<CudaArena<float>>(size, deviceId);
  return std::make_unique<CudaArena<double>>(size, deviceId);
}

}  // namespace

Device cudaDevice() {
  return {false, requireRoom, makeArena};
}

}  // namespace ketwork::contraction
