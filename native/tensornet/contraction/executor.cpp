#include "tensornet/contraction/executor.h"

#include <utility>
#include <vector>

#include "common/error.h"

namespace ketwork::contraction {
namespace {

/// What starting a step costs, in multiplications.
constexpr double kWorkOfStart = 1000;
/// A GPU's queue is drained after this much, so that progress is true and an abort is prompt.
constexpr double kMostQueuedWork = 1e10;

double weightOf(const Instruction& instruction) {
  return static_cast<double>(instruction.step.work()) + kWorkOfStart;
}

}  // namespace

class Executor::Meter {
 public:
  Meter(Progress& progress, Arena& arena, double total) : progress_(progress), arena_(arena), total_(total) {}

  const Progress& progress() const { return progress_; }

  void add(double work) {
    done_ += work;
    if (done_ - drained_ > kMostQueuedWork) {
      arena_.finish();
      drained_ = done_;
    }
    progress_.report(done_ / total_);
  }

 private:
  Progress& progress_;
  Arena& arena_;
  double total_;
  double done_ = 0;
  double drained_ = 0;
};

Executor::Executor(Program program, ElementType type, std::unique_ptr<Arena> arena)
    : program_(std::move(program)), type_(type), arena_(std::move(arena)) {}

void Executor::write(uint64_t start, std::span<const std::byte> source) {
  requireRange(start, source.size());
  if (!source.empty()) arena_->write(start, source);
}

void Executor::read(uint64_t start, std::span<std::byte> target) {
  requireRange(start, target.size());
  if (!target.empty()) arena_->read(start, target);
}

void Executor::run(std::span<const SliceRange> slices, bool refreshes, Progress& progress) {
  if (refreshes) hasConstants_ = false;
  double total = workOf(kShared) + (hasConstants_ ? 0 : workOf(kConstant));
  const double workOfSlice = workOf(kSliced);
  for (const SliceRange& range : slices) {
    requireSlices(range);
    total += workOfSlice * static_cast<double>(range.count);
  }
  Meter meter(progress, *arena_, total);
  if (program_.resultSize > 0) arena_->clear(program_.resultStart, program_.resultSize);
  if (!hasConstants_) runStage(kConstant, 0, meter);
  hasConstants_ = true;
  runStage(kShared, 0, meter);
  for (const auto& [first, step, count] : slices) {
    for (uint64_t index = 0; index < count && workOfSlice > 0; ++index) runStage(kSliced, first + index * step, meter);
  }
  arena_->finish();
}

void Executor::requireRange(uint64_t start, size_t bytes) const {
  const uint64_t size = program_.arenaSize;
  requireArgument(bytes % type_.bytes() == 0 && start <= size && bytes / type_.bytes() <= size - start,
                  "The data does not fit the contraction's memory.");
}

void Executor::requireSlices(const SliceRange& range) const {
  const uint64_t total = program_.numSlices;
  const bool startsWell = range.first < total && range.step > 0;
  requireArgument(range.count == 0 || (startsWell && range.count - 1 <= (total - 1 - range.first) / range.step),
                  "The contraction has no such slice.");
}

double Executor::workOf(Stage stage) const {
  double work = 0;
  for (const Instruction& instruction : program_.stages[stage]) work += weightOf(instruction);
  return work;
}

void Executor::runStage(Stage stage, uint64_t slice, Meter& meter) {
  std::vector<uint64_t> digits;
  digits.reserve(program_.sliceExtents.size());
  for (const uint64_t extent : program_.sliceExtents) {
    digits.push_back(slice % extent);
    slice /= extent;
  }
  for (const Instruction& instruction : program_.stages[stage]) {
    meter.progress().throwIfCancelled();
    arena_->run(instruction.step, instruction.startsFor(digits), meter.progress());
    meter.add(weightOf(instruction));
  }
}

}  // namespace ketwork::contraction
