#include "stabilizer/reference_run.h"

#include <utility>

#include "common/error.h"
#include "common/rounding.h"

namespace ketwork::stabilizer {
namespace {

class ReferenceRun {
 public:
  ReferenceRun(const Program& program, Tableau& tableau, const Progress& progress)
      : program_(program),
        tableau_(tableau),
        progress_(progress),
        results_(bytesForBits(program.totals().measurements)) {}

  void run(size_t first, size_t end) {
    for (size_t index = first; index < end; ++index) {
      progress_.throwIfCancelled();
      const Instruction& instruction = program_.instructions()[index];
      if (instruction.op != Op::repeat) {
        execute(instruction, program_.targets(instruction));
        continue;
      }
      for (uint64_t turn = program_.repeatCount(instruction); turn > 0; --turn) run(index + 1, instruction.partner + 1);
      index = instruction.partner;
    }
  }

  std::vector<uint8_t> takeResults() { return std::move(results_); }

 private:
  void execute(const Instruction& instruction, Targets targets) {
    switch (instruction.op) {
      case Op::gate1:
        return tableau_.applyGate(instruction.detail, 1, targets);
      case Op::gate2:
        return tableau_.applyGate(instruction.detail, 2, targets);
      case Op::feedback:
        for (size_t at = 0; at < targets.size(); at += 2) {
          const uint64_t place = measured_ - targets[at].index();
          if (((results_[place / 8] >> (place % 8)) & 1) != 0) tableau_.applyPauli(targets[at + 1]);
        }
        return;
      case Op::rotate:
        return forEachProduct(targets, [&](Targets product) { tableau_.rotate(product); });
      case Op::measure:
        return forEachProduct(targets, [&](Targets product) { record(measure(product)); });
      case Op::reset:
      case Op::measureReset:
        return forEachProduct(targets, [&](Targets basis) { reset(basis, instruction.op == Op::measureReset); });
      case Op::heralded:
        measured_ += instruction.numResults;
        return;
      default:
        return;
    }
  }

  bool measure(Targets product) {
    progress_.throwIfCancelled();
    return tableau_.measure(product, false);
  }

  void reset(Targets basis, bool isRecorded) {
    const bool result = measure(basis);
    if (isRecorded) record(result);
    if (result != basis[0].isInverted()) tableau_.applyPauli(Target::of(basis[0].index(), basis[0].hasZ() ? 1 : 2));
  }

  void record(bool result) {
    if (result) results_[measured_ / 8] |= 1 << (measured_ % 8);
    ++measured_;
  }

  const Program& program_;
  Tableau& tableau_;
  const Progress& progress_;
  std::vector<uint8_t> results_;
  uint64_t measured_ = 0;
};

}  // namespace

std::vector<uint8_t> runWithoutNoise(const Program& program, Tableau& tableau, const Progress& progress) {
  requireArgument(program.numQubits() <= tableau.numQubits(), "The program has more qubits than the tableau.");
  program.requireWalkable();
  ReferenceRun run(program, tableau, progress);
  run.run(0, program.instructions().size());
  return run.takeResults();
}

}  // namespace ketwork::stabilizer
