#include "stabilizer/analysis/analyzer.h"

#include <optional>
#include <utility>

#include "common/error.h"
#include "stabilizer/analysis/noise_collector.h"
#include "stabilizer/analysis/tracker.h"

namespace ketwork::stabilizer {
namespace {

/// The most steps that the analysis walks, which loops that fold do not add to.
constexpr uint64_t kMaxSteps = uint64_t{1} << 28;
/// A loop that has not repeated itself within this many turns, or steps, is unrolled.
constexpr uint64_t kMaxScoutedTurns = 4096;
constexpr uint64_t kMaxScoutedSteps = uint64_t{1} << 23;
constexpr uint64_t kFewestFoldedTurns = 4;

class Analyzer {
 public:
  Analyzer(const Program& program, const AnalysisOptions& options, Progress& progress)
      : program_(program), noise_(program, options), progress_(progress) {}

  Model run() {
    Tracker tracker(program_);
    Model model(1);
    undo(0, program_.instructions().size(), tracker, &model);
    tracker.undoStart();
    return model;
  }

 private:
  /// After `lead` turns, counted from its end, a loop repeats itself every `period` turns.
  struct Cycle {
    uint64_t lead;
    uint64_t period;
    /// The tracker at the end of a period, and at its start.
    Tracker later;
    Tracker earlier;
  };

  /// Walks back over the instructions from `first` up to `end`. With no model it is only scouting.
  void undo(size_t first, size_t end, Tracker& tracker, Model* model) {
    for (size_t index = end; index-- > first;) {
      const Instruction& instruction = program_.instructions()[index];
      if (instruction.op == Op::end) {
        index = instruction.partner;
        undoLoop(index, tracker, model);
        continue;
      }
      spend(1 + instruction.numTargets, instruction);
      if (model != nullptr) noise_.collect(index, tracker, model->back().errors);
      tracker.undo(instruction, program_.targets(instruction));
      if (model != nullptr && (instruction.op == Op::detector || instruction.op == Op::shiftCoordinates)) {
        model->back().annotations.push_back({&instruction, tracker.detectorsBefore()});
      }
    }
  }

  void undoTurns(size_t loop, uint64_t turns, Tracker& tracker, Model* model) {
    const Instruction& repeat = program_.instructions()[loop];
    for (; turns > 0; --turns) {
      const uint64_t before = steps_;
      spend(1, repeat);
      undo(loop + 1, repeat.partner, tracker, model);
      // Refuses at once what the remaining turns would be refused for in the end.
      if (static_cast<double>(steps_ - before) * static_cast<double>(turns - 1) > 4 * kMaxSteps) refuseLength(repeat);
    }
  }

  void undoLoop(size_t loop, Tracker& tracker, Model* model) {
    const Instruction& repeat = program_.instructions()[loop];
    const uint64_t turns = program_.repeatCount(repeat);
    std::optional<Cycle> cycle = turns >= kFewestFoldedTurns ? findCycle(loop, turns, tracker) : std::nullopt;
    if (!cycle) return undoTurns(loop, turns, tracker, model);

    const uint64_t repeats = (turns - cycle->lead) / cycle->period;
    const uint64_t detectorsPerTurn = cycle->later.detectorsBefore() - cycle->earlier.detectorsBefore();
    if (model == nullptr) {
      tracker = std::move(cycle->earlier);
      tracker.skip(cycle->later, repeats - 1);
    } else {
      undoTurns(loop, cycle->lead, tracker, model);
      tracker = std::move(cycle->earlier);
      tracker.skip(cycle->later, repeats - 2);
      Section& section = model->back();
      section.repeats = repeats;
      section.detectorsPerTurn = detectorsPerTurn;
      section.loopTag = repeat.tag;
      section.body.resize(1);
      undoTurns(loop, cycle->period, tracker, &section.body);
      model->emplace_back();
    }
    undoTurns(loop, (turns - cycle->lead) % cycle->period, tracker, model);
  }

  /// Brent's method: compares each turn with the latest whose number is a power of two. A cycle fits at least twice.
  std::optional<Cycle> findCycle(size_t loop, uint64_t turns, const Tracker& start) {
    const uint64_t lastStep = steps_ + kMaxScoutedSteps;
    Cycle cycle{0, 0, start, start};
    for (uint64_t turn = 1; turn < std::min(turns, kMaxScoutedTurns) && (turn <= 4 || steps_ < lastStep); ++turn) {
      undoTurns(loop, 1, cycle.earlier, nullptr);
      spend(program_.numQubits() / 8, program_.instructions()[loop]);
      if (cycle.earlier.repeats(cycle.later)) {
        cycle.period = turn - cycle.lead;
        if (cycle.lead + 2 * cycle.period > turns) break;
        return cycle;
      }
      if (turn >= 2 * cycle.lead) {
        cycle.lead = turn;
        cycle.later = cycle.earlier;
      }
    }
    return std::nullopt;
  }

  void spend(uint64_t steps, const Instruction& instruction) {
    progress_.throwIfCancelled();
    steps_ += steps;
    if (steps_ > kMaxSteps) refuseLength(instruction);
    progress_.report(static_cast<double>(steps_) / static_cast<double>(steps_ + program_.totals().steps));
  }

  [[noreturn]] static void refuseLength(const Instruction& instruction) {
    throw Error("LIMIT_EXCEEDED",
                "The analysis would take over 2^28 steps, because the circuit's loops do not settle into a pattern. "
                "Lower the REPEAT counts.",
                static_cast<int>(instruction.line));
  }

  const Program& program_;
  NoiseCollector noise_;
  Progress& progress_;
  uint64_t steps_ = 0;
};

}  // namespace

ModelLines analyze(const Program& program, const AnalysisOptions& options, Progress& progress) {
  Model model = Analyzer(program, options, progress).run();
  if (options.decompose) decomposeRemaining(model, progress);
  return listModel(model, program);
}

}  // namespace ketwork::stabilizer
