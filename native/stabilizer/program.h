#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "stabilizer/instruction.h"

namespace ketwork::stabilizer {

using Targets = std::span<const Target>;

/// What a stretch of instructions amounts to once its loops are unrolled.
struct Totals {
  uint64_t measurements = 0;
  uint64_t detectors = 0;
  /// Instructions and targets: a measure of work.
  uint64_t steps = 0;
};

/// A lowered circuit. The constructor checks it whole, so that the simulators need check nothing.
class Program {
 public:
  static constexpr uint32_t kMaxQubits = 1 << 20;
  static constexpr uint32_t kMaxObservables = 1 << 20;
  /// The most steps that a simulator will walk one by one.
  static constexpr uint64_t kMaxWalkedSteps = uint64_t{1} << 32;

  /// `words` has the first eight fields of each Instruction.
  Program(std::span<const uint32_t> words, std::span<const uint32_t> targets, std::vector<double> arguments);

  const std::vector<Instruction>& instructions() const { return instructions_; }
  Targets targets(const Instruction& instruction) const {
    return Targets(targets_).subspan(instruction.firstTarget, instruction.numTargets);
  }
  std::span<const double> arguments(const Instruction& instruction) const {
    return std::span(arguments_).subspan(instruction.firstArgument, instruction.numArguments);
  }
  uint64_t repeatCount(const Instruction& repeat) const { return static_cast<uint64_t>(arguments(repeat)[0]); }

  uint32_t numQubits() const { return numQubits_; }
  uint32_t numObservables() const { return numObservables_; }
  size_t numTargets() const { return targets_.size(); }
  size_t numArguments() const { return arguments_.size(); }
  const Totals& totals() const { return totals_; }
  ProgramView view() const;

  /// Throws `LIMIT_EXCEEDED` if the unrolled program is too long to simulate.
  void requireWalkable() const;

 private:
  void checkShape(Instruction& instruction) const;
  void checkTargets(const Instruction& instruction, uint64_t measurementsBefore);
  void prepareNoise(Instruction& instruction);
  void link();

  std::vector<Instruction> instructions_;
  std::vector<Target> targets_;
  std::vector<double> arguments_;
  std::vector<uint64_t> thresholds_;
  uint32_t numQubits_ = 0;
  uint32_t numObservables_ = 0;
  uint32_t longestLookback_ = 1;
  Totals totals_;
};

/// -1 / log(1 - chance), kept finite.
double gapScaleOf(double chance);

/// Calls `visit(product)` for each run of joined targets.
template <typename Visit>
void forEachProduct(Targets targets, Visit visit) {
  for (size_t start = 0, last = 0; last < targets.size(); ++last) {
    if (targets[last].isJoined()) continue;
    visit(targets.subspan(start, last + 1 - start));
    start = last + 1;
  }
}

template <typename Visit>
void forEachProductBackward(Targets targets, Visit visit) {
  for (size_t end = targets.size(); end > 0;) {
    size_t start = end - 1;
    while (start > 0 && targets[start - 1].isJoined()) --start;
    visit(targets.subspan(start, end - start));
    end = start;
  }
}

}  // namespace ketwork::stabilizer
