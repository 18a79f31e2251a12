#pragma once

// The Pauli-frame simulation, written once for the CPU and the GPU. A frame is the Pauli by which a shot differs from a
// noiseless reference run. Each row of memory is a word with one bit for each shot.

#include <cstddef>
#include <cstdint>

#include "stabilizer/instruction.h"

namespace ketwork::stabilizer {

/// The rows are: the frames, the window of records, the observables, and two for chains of correlated errors.
KETWORK_ANY_DEVICE inline size_t numFrameRows(const ProgramView& program) {
  return 2 * size_t{program.numQubits} + program.recordWindow + program.numObservables + 2;
}

/// `Rows` is a cheap view with `Word& operator[](row)` and `flip(row, shot, bit)`.
/// `Host` has `randomWord()`, `forEachHit(gapScale, sites, visit(site, shot, randomBits))`, `checkpoint()`, and
/// `emitMeasurement`, `emitDetector` and `emitObservable`, which take flips in order.
template <typename Word, typename Rows, typename Host>
class FrameMachine {
 public:
  KETWORK_ANY_DEVICE FrameMachine(const ProgramView& program, Rows rows, Host& host)
      : program_(program),
        rows_(rows),
        host_(host),
        firstRecord_(2 * program.numQubits),
        firstObservable_(firstRecord_ + program.recordWindow),
        chainRow_(firstObservable_ + program.numObservables) {}

  KETWORK_ANY_DEVICE void run() {
    start();
    uint64_t turnsLeft[kMaxNesting];
    int depth = 0;
    for (uint32_t index = 0; index < program_.numInstructions; ++index) {
      const Instruction& instruction = program_.instructions[index];
      if (instruction.op == Op::repeat) {
        turnsLeft[depth++] = static_cast<uint64_t>(program_.arguments[instruction.firstArgument]);
      } else if (instruction.op != Op::end) {
        const Target* first = program_.targets + instruction.firstTarget;
        execute(instruction, {first, first + instruction.numTargets});
      } else if (--turnsLeft[depth - 1] > 0) {
        index = instruction.partner;
        host_.checkpoint();
      } else {
        --depth;
      }
    }
    for (uint32_t row = firstObservable_; row < chainRow_; ++row) host_.emitObservable(rows_[row]);
  }

 private:
  struct Range {
    const Target* first;
    const Target* last;

    KETWORK_ANY_DEVICE const Target* begin() const { return first; }
    KETWORK_ANY_DEVICE const Target* end() const { return last; }
  };

  /// Multiplying a frame by a stabilizer of the state changes nothing now; doing so at random is what later makes an
  /// undetermined measurement random.
  KETWORK_ANY_DEVICE void start() {
    for (uint32_t row = 0; row < firstRecord_; row += 2) {
      rows_[row] = Word{};
      rows_[row + 1] = host_.randomWord();
    }
    for (uint32_t row = firstObservable_; row <= chainRow_; ++row) rows_[row] = Word{};
  }

  KETWORK_ANY_DEVICE void execute(const Instruction& instruction, Range targets) {
    switch (instruction.op) {
      case Op::gate1:
        return applyGate1(withoutSigns(instruction.detail), targets);
      case Op::gate2:
        return applyGate2(withoutSigns(instruction.detail), targets);
      case Op::feedback:
        for (const Target* pair = targets.first; pair < targets.last; pair += 2) multiply(pair[1], flipsOf(pair[0]));
        return;
      case Op::rotate:
      case Op::measure:
        return applyProducts(instruction, targets);
      case Op::reset:
      case Op::measureReset:
        return reset(instruction, targets);
      case Op::noise1:
        return applyNoise1(instruction, targets.first);
      case Op::noise2:
        return applyNoise2(instruction, targets.first);
      case Op::heralded:
        return applyHeralded(instruction, targets.first);
      case Op::correlated:
        return applyCorrelated(instruction, targets);
      case Op::detector:
        return host_.emitDetector(parityOf(targets));
      case Op::observable:
        rows_[firstObservable_ + instruction.detail] ^= parityOf(targets);
        return;
      default:
        return;
    }
  }

  /// Any linear map of the `kRows` rows that a gate touches.
  template <int kRows>
  KETWORK_ANY_DEVICE void applyLinearMap(uint32_t gate, Range targets) {
    const Rows rows = rows_;
    for (const Target* group = targets.first; group < targets.last; group += kRows / 2) {
      Word after[kRows] = {};
      for (int from = 0; from < kRows; ++from) {
        const Word before = rows[group[from / 2].xRow() + from % 2];
        for (int to = 0; to < kRows; ++to) after[to] ^= before & (0 - uint64_t{(imageOf(gate, from) >> to) & 1});
      }
      for (int to = 0; to < kRows; ++to) rows[group[to / 2].xRow() + to % 2] = after[to];
    }
  }

  KETWORK_ANY_DEVICE void applyGate1(uint32_t gate, Range targets) {
    constexpr uint32_t kPauli = unsignedGate(1, 2);
    constexpr uint32_t kHadamard = unsignedGate(2, 1);
    if (gate == kPauli) return;
    if (gate != kHadamard) return applyLinearMap<2>(gate, targets);
    const Rows rows = rows_;
    for (const Target qubit : targets) {
      const Word x = rows[qubit.xRow()];
      rows[qubit.xRow()] = rows[qubit.zRow()];
      rows[qubit.zRow()] = x;
    }
  }

  KETWORK_ANY_DEVICE void applyGate2(uint32_t gate, Range targets) {
    constexpr uint32_t kControlledX = unsignedGate(5, 2, 4, 10);
    constexpr uint32_t kControlledZ = unsignedGate(9, 2, 6, 8);
    if (gate != kControlledX && gate != kControlledZ) return applyLinearMap<4>(gate, targets);
    const Rows rows = rows_;
    const size_t spread = gate == kControlledX ? 0 : 1;
    for (const Target* pair = targets.first; pair < targets.last; pair += 2) {
      const size_t control = pair[0].xRow();
      const size_t target = pair[1].xRow();
      rows[target + spread] ^= rows[control];
      rows[control + 1] ^= rows[target + 1 - spread];
    }
  }

  KETWORK_ANY_DEVICE uint32_t recordRow(uint32_t measurement) const {
    return firstRecord_ + (measurement & (program_.recordWindow - 1));
  }

  /// The shots in which a record is flipped, or in which the frame anticommutes with a Pauli.
  KETWORK_ANY_DEVICE Word flipsOf(Target target) const {
    if (target.isRecord()) return rows_[recordRow(measured_ - target.index())];
    Word flips{};
    if (target.hasZ()) flips ^= rows_[target.xRow()];
    if (target.hasX()) flips ^= rows_[target.zRow()];
    return flips;
  }

  KETWORK_ANY_DEVICE Word parityOf(Range targets) const {
    Word flips{};
    for (const Target target : targets) flips ^= flipsOf(target);
    return flips;
  }

  KETWORK_ANY_DEVICE void multiply(Target pauli, const Word& shots) {
    if (pauli.hasX()) rows_[pauli.xRow()] ^= shots;
    if (pauli.hasZ()) rows_[pauli.zRow()] ^= shots;
  }

  KETWORK_ANY_DEVICE void applyProducts(const Instruction& instruction, Range targets) {
    Range product{targets.first, targets.first};
    while (product.last < targets.last) {
      if ((product.last++)->isJoined()) continue;
      Word shots = parityOf(product);
      if (instruction.op == Op::measure) {
        rows_[recordRow(measured_++)] = shots;
        shots = host_.randomWord();
      }
      for (const Target factor : product) multiply(factor, shots);
      product.first = product.last;
    }
    finishResults(instruction);
  }

  KETWORK_ANY_DEVICE void reset(const Instruction& instruction, Range targets) {
    for (const Target target : targets) {
      if (instruction.op == Op::measureReset) {
        const Word flips = flipsOf(target);
        rows_[recordRow(measured_++)] = flips;
      }
      const Word shots = host_.randomWord();
      rows_[target.xRow()] = target.hasX() ? shots : Word{};
      rows_[target.zRow()] = target.hasZ() ? shots : Word{};
    }
    finishResults(instruction);
  }

  /// Measurement noise flips the record, and not the qubit.
  KETWORK_ANY_DEVICE void finishResults(const Instruction& instruction) {
    const uint32_t first = measured_ - instruction.numResults;
    forEachHit(instruction, instruction.numResults,
               [&](uint32_t site, uint32_t shot, uint32_t /*bits*/) { rows_.flip(recordRow(first + site), shot, 1); });
    emitResults(instruction);
  }

  KETWORK_ANY_DEVICE void emitResults(const Instruction& instruction) {
    for (uint32_t left = instruction.numResults; left > 0; --left) {
      host_.emitMeasurement(rows_[recordRow(measured_ - left)]);
    }
  }

  template <typename Visit>
  KETWORK_ANY_DEVICE void forEachHit(const Instruction& instruction, uint32_t sites, Visit visit) {
    if (instruction.chance > 0) host_.forEachHit(instruction.gapScale, sites, visit);
  }

  template <int kCases>
  KETWORK_ANY_DEVICE static uint32_t chooseCase(const uint64_t* thresholds, uint32_t bits) {
    uint32_t chosen = 0;
    for (int index = 0; index + 1 < kCases; ++index) chosen += bits >= thresholds[index] ? 1 : 0;
    return chosen;
  }

  KETWORK_ANY_DEVICE static void flipPauli(Rows rows, Target qubit, uint32_t shot, PauliCode pauli) {
    const size_t xRow = qubit.xRow();
    rows.flip(xRow, shot, pauli & 1);
    rows.flip(xRow + 1, shot, (pauli >> 1) & 1);
  }

  KETWORK_ANY_DEVICE void applyNoise1(const Instruction& instruction, const Target* qubits) {
    const Rows rows = rows_;
    const uint64_t* shared = program_.thresholds + instruction.firstArgument;
    const uint64_t thresholds[] = {shared[0], shared[1]};
    forEachHit(instruction, instruction.numTargets, [=](uint32_t site, uint32_t shot, uint32_t bits) {
      flipPauli(rows, qubits[site], shot, 1 + chooseCase<3>(thresholds, bits));
    });
  }

  KETWORK_ANY_DEVICE void applyNoise2(const Instruction& instruction, const Target* pairs) {
    if (instruction.detail == static_cast<uint32_t>(NoiseForm::depolarizing)) {
      return flipPairs(instruction, pairs, [](uint32_t bits) { return (uint64_t{bits} * 15) >> 32; });
    }
    const uint64_t* thresholds = program_.thresholds + instruction.firstArgument;
    flipPairs(instruction, pairs, [=](uint32_t bits) { return chooseCase<15>(thresholds, bits); });
  }

  template <typename Choose>
  KETWORK_ANY_DEVICE void flipPairs(const Instruction& instruction, const Target* pairs, Choose choose) {
    const Rows rows = rows_;
    forEachHit(instruction, instruction.numTargets / 2, [=](size_t site, uint32_t shot, uint32_t bits) {
      const PauliCode pauli = 1 + choose(bits);
      const Target first = pairs[2 * site];
      const Target second = pairs[2 * site + 1];
      flipPauli(rows, first, shot, pauli);
      flipPauli(rows, second, shot, pauli >> 2);
    });
  }

  KETWORK_ANY_DEVICE void applyHeralded(const Instruction& instruction, const Target* qubits) {
    const uint32_t first = measured_;
    const uint64_t* thresholds = program_.thresholds + instruction.firstArgument;
    for (uint32_t site = 0; site < instruction.numTargets; ++site) rows_[recordRow(measured_++)] = Word{};
    forEachHit(instruction, instruction.numTargets, [&](uint32_t site, uint32_t shot, uint32_t bits) {
      rows_.flip(recordRow(first + site), shot, 1);
      flipPauli(rows_, qubits[site], shot, chooseCase<4>(thresholds, bits));
    });
    emitResults(instruction);
  }

  KETWORK_ANY_DEVICE void applyCorrelated(const Instruction& instruction, Range targets) {
    const uint32_t drawnRow = chainRow_ + 1;
    if (instruction.detail == 0) rows_[chainRow_] = Word{};
    rows_[drawnRow] = Word{};
    forEachHit(instruction, 1,
               [&](uint32_t /*site*/, uint32_t shot, uint32_t /*bits*/) { rows_.flip(drawnRow, shot, 1); });
    const Word shots = rows_[drawnRow] & ~rows_[chainRow_];
    rows_[chainRow_] |= shots;
    for (const Target target : targets) multiply(target, shots);
  }

  const ProgramView program_;
  const Rows rows_;
  Host& host_;
  const uint32_t firstRecord_;
  const uint32_t firstObservable_;
  /// The shots in which an error of the present chain has happened.
  const uint32_t chainRow_;
  /// Wraps round, as only its low bits are used.
  uint32_t measured_ = 0;
};

}  // namespace ketwork::stabilizer
