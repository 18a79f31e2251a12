#include "stabilizer/cpu_samplers.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <map>
#include <utility>

#include "common/error.h"
#include "common/random.h"
#include "common/thread_pool.h"
#include "stabilizer/circuit_sampler.h"
#include "stabilizer/frame_machine.h"

namespace ketwork::stabilizer {
namespace {

class CpuCircuitSampler : public CircuitSampler {
 public:
  using CircuitSampler::CircuitSampler;

  size_t bytes() const override { return Sampler::bytes() + workspaces_.size() * workspaceBytes(); }

 private:
  size_t workspaceBytes() const { return (kStagingRows + numFrameRows(program().view())) * kBatchRowBytes; }

  void fillFlips(uint64_t seed, uint64_t firstBatch, size_t batches, Progress& progress) override {
    const size_t workers = std::min<size_t>(batches, threadCount());
    while (workspaces_.size() < workers) {
      requireMemory(static_cast<double>(workspaceBytes()), "Sampling this circuit", "Use fewer threads or qubits.");
      workspaces_.emplace_back(workspaceBytes());
    }
    const ProgramView view = program().view();
    const auto sample = KETWORK_PICK_SIMD(sampleFrames);
    std::atomic<size_t> next = 0;
    parallelFor(workers, [&](size_t worker) {
      for (size_t batch = next++; batch < batches; batch = next++) {
        progress.throwIfCancelled();
        sample(view, deriveSeed(seed, firstBatch + batch), workspaces_[worker].as<void>(), outputOf(batch), progress);
      }
    });
  }

  std::vector<ZeroedBuffer> workspaces_;
};

class ModelSampler : public Sampler {
 public:
  ModelSampler(const Widths& widths, std::vector<ErrorGroup> groups) : Sampler(widths), groups_(std::move(groups)) {}

  size_t bytes() const override {
    size_t total = Sampler::bytes();
    for (const ErrorGroup& group : groups_) {
      total += group.members.size() * sizeof(ErrorGroup::Member) + group.flips.size() * sizeof(uint32_t);
    }
    return total;
  }

 private:
  void fill(uint64_t seed, uint64_t firstBatch, size_t batches, Progress& progress) override {
    const auto sample = KETWORK_PICK_SIMD(sampleErrors);
    parallelFor(batches, [&](size_t batch) {
      progress.throwIfCancelled();
      sample(groups_, deriveSeed(seed, firstBatch + batch), outputOf(batch));
    });
  }

  std::vector<ErrorGroup> groups_;
};

void checkColumns(const ErrorColumns& matrix, size_t numErrors) {
  const auto isInRange = [&](uint32_t row) { return row < matrix.numRows; };
  requireArgument(matrix.starts.size() == numErrors + 1 && std::is_sorted(matrix.starts.begin(), matrix.starts.end()) &&
                      matrix.starts.back() <= matrix.rows.size() &&
                      std::all_of(matrix.rows.begin(), matrix.rows.end(), isInRange),
                  "The error model's matrix is malformed.");
}

void appendFlips(ErrorGroup& group, const ErrorColumns& matrix, size_t error, Table table) {
  for (uint32_t at = matrix.starts[error]; at < matrix.starts[error + 1]; ++at) {
    group.flips.push_back(2 * matrix.rows[at] + table);
  }
}

/// Chances within a sixteenth of an octave go together, so that thinning wastes few draws.
std::map<long, std::vector<size_t>> groupByChance(std::span<const double> chances) {
  std::map<long, std::vector<size_t>> groups;
  for (size_t error = 0; error < chances.size(); ++error) {
    requireArgument(chances[error] >= 0 && chances[error] <= 1, "An error's probability must be from 0 to 1.");
    if (chances[error] > 0) groups[std::lround(16 * std::log2(chances[error]))].push_back(error);
  }
  return groups;
}

}  // namespace

std::shared_ptr<Sampler> makeCircuitSampler(Program program, bool keepsMeasurements) {
  return std::make_shared<CpuCircuitSampler>(std::move(program), keepsMeasurements);
}

std::shared_ptr<Sampler> makeModelSampler(std::span<const double> chances, const ErrorColumns& detectors,
                                          const ErrorColumns& observables) {
  checkColumns(detectors, chances.size());
  checkColumns(observables, chances.size());
  std::vector<ErrorGroup> groups;
  for (const auto& [level, errors] : groupByChance(chances)) {
    double highest = 0;
    for (const size_t error : errors) highest = std::max(highest, chances[error]);
    ErrorGroup& group = groups.emplace_back();
    group.gapScale = gapScaleOf(highest);
    for (const size_t error : errors) {
      const auto first = static_cast<uint32_t>(group.flips.size());
      appendFlips(group, detectors, error, kDetections);
      appendFlips(group, observables, error, kObservables);
      const auto keepBelow = static_cast<uint64_t>(chances[error] / highest * 0x1p32);
      group.members.push_back({keepBelow, first, static_cast<uint32_t>(group.flips.size())});
    }
  }
  return std::make_shared<ModelSampler>(Sampler::Widths{detectors.numRows, observables.numRows, 0}, std::move(groups));
}

}  // namespace ketwork::stabilizer
