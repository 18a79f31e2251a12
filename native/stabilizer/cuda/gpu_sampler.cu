#include "stabilizer/cuda/gpu_sampler.h"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "common/cuda/buffer.h"
#include "common/rounding.h"
#include "stabilizer/circuit_sampler.h"
#include "stabilizer/cuda/frame_kernels.cuh"

namespace ketwork::stabilizer {
namespace {

using cuda::DeviceBuffer;
constexpr size_t kWordsPerBatch = kBatchShots / gpu::kWordShots;
/// Small blocks spread a modest number of shots over many multiprocessors.
constexpr unsigned kBlockSize = 64;

class GpuSampler : public CircuitSampler {
 public:
  GpuSampler(Program source, bool keepsMeasurements)
      : CircuitSampler(std::move(source), keepsMeasurements),
        view_(program().view()),
        instructions_(stream_, std::span(view_.instructions, view_.numInstructions)),
        targets_(stream_, std::span(view_.targets, program().numTargets())),
        arguments_(stream_, std::span(view_.arguments, program().numArguments())),
        thresholds_(stream_, std::span(view_.thresholds, program().numArguments())) {
    view_.instructions = instructions_.data();
    view_.targets = targets_.data();
    view_.arguments = arguments_.data();
    view_.thresholds = thresholds_.data();
  }

 private:
  void fillFlips(uint64_t seed, uint64_t firstBatch, size_t batches, Progress& progress) override {
    for (size_t done = 0; done < batches;) {
      progress.throwIfCancelled();
      reserve(batches);
      const size_t count = std::min(capacity_, batches - done);
      run(seed, firstBatch + done, count, outputOf(done));
      done += count;
    }
  }

  /// Makes room for as many of the batches as fit in half of the device's free memory.
  void reserve(size_t batches) {
    if (batches <= capacity_) return;
    size_t numRows = numFrameRows(view_);
    for (const uint64_t width : widths()) numRows += 2 * (width + 7);
    const size_t fitting = cuda::freeDeviceMemory(stream_.device()) / 2 / (numRows * kBatchRowBytes);
    const size_t capacity = std::clamp<size_t>(fitting, 1, batches);
    if (capacity <= capacity_) return;
    capacity_ = 0;
    rows_ = {stream_, numFrameRows(view_) * capacity * kWordsPerBatch};
    for (size_t table = 0; table < kNumTables; ++table) {
      results_[table] = {stream_, widths()[table] * capacity * kWordsPerBatch};
      shots_[table] = {stream_, bytesForBits(widths()[table]) * capacity * kBatchShots};
    }
    capacity_ = capacity;
  }

  void run(uint64_t seed, uint64_t firstBatch, size_t batches, const BatchOutput& output) {
    const size_t numWords = batches * kWordsPerBatch;
    const auto resultsOf = [&](Table table) { return widths()[table] > 0 ? results_[table].data() : nullptr; };
    const gpu::Results results{resultsOf(kDetections), resultsOf(kObservables), resultsOf(kMeasurements)};
    cuda::launch(gpu::sampleFrames, cuda::gridStrideShape(numWords, kBlockSize), stream_, view_, seed,
                 firstBatch * kWordsPerBatch, numWords, rows_.data(), results);
    for (size_t table = 0; table < kNumTables; ++table) {
      const size_t rowBytes = output.rowBytes[table];
      if (rowBytes == 0) continue;
      cuda::launch(gpu::packShots, cuda::gridStrideShape(numWords * rowBytes), stream_, results_[table].data(),
                   widths()[table], numWords, shots_[table].data());
      shots_[table].queueDownload(stream_, {output.rows[table], batches * kBatchShots * rowBytes});
    }
    stream_.synchronize();
  }

  cuda::Stream stream_;
  ProgramView view_;
  DeviceBuffer<Instruction> instructions_;
  DeviceBuffer<Target> targets_;
  DeviceBuffer<double> arguments_;
  DeviceBuffer<uint64_t> thresholds_;
  /// In batches.
  size_t capacity_ = 0;
  DeviceBuffer<gpu::Word> rows_;
  std::array<DeviceBuffer<gpu::Word>, kNumTables> results_;
  std::array<DeviceBuffer<uint8_t>, kNumTables> shots_;
};

}  // namespace

std::shared_ptr<Sampler> makeGpuSampler(Program program, bool keepsMeasurements) {
  return std::make_shared<GpuSampler>(std::move(program), keepsMeasurements);
}

}  // namespace ketwork::stabilizer
