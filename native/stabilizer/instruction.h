#pragma once

// The instruction set that every circuit is lowered to; core/qec/stim/program.ts writes it. CUDA code includes this.

#include <cstdint>

#include "common/any_device.h"

namespace ketwork::stabilizer {

/// A Pauli on up to two qubits, with no sign: bits 0 to 3 are the generators X0, Z0, X1, Z1, and Y sets both of a pair.
using PauliCode = uint32_t;

enum class Op : uint8_t {
  gate1,         // `detail` holds the images of the generators
  gate2,         // the same, on pairs of targets
  feedback,      // pairs of a record and a Pauli, which is applied if the record is 1
  rotate,        // exp(-iπP/4) for each product
  measure,       // one result for each product, flipped with the chance in the argument
  reset,         // to the +1 eigenstate of each Pauli
  measureReset,  // both
  noise1,        // the arguments are the chances of the Paulis 1 to 3; `detail` is a NoiseForm
  noise2,        // those of the Paulis 1 to 15
  heralded,      // those of the Paulis 0 to 3, each of which records a 1
  correlated,    // all the targets together; with `detail` 1, only if no error of the chain has happened
  detector,      // the arguments are coordinates
  observable,    // `detail` is its number; the targets are records and Paulis
  shiftCoordinates,
  repeat,  // the argument is the count
  end,
};

enum class NoiseForm : uint8_t { general, depolarizing, singlePauli };

/// A qubit with a Pauli letter, or how far back a record lies.
struct Target {
  uint32_t bits;

  KETWORK_ANY_DEVICE uint32_t index() const { return bits & 0xffffff; }
  KETWORK_ANY_DEVICE PauliCode letter() const { return (bits >> 24) & 3; }
  KETWORK_ANY_DEVICE bool hasX() const { return (letter() & 1) != 0; }
  KETWORK_ANY_DEVICE bool hasZ() const { return (letter() & 2) != 0; }
  KETWORK_ANY_DEVICE bool isInverted() const { return ((bits >> 26) & 1) != 0; }
  KETWORK_ANY_DEVICE bool isRecord() const { return ((bits >> 27) & 1) != 0; }
  /// The next target is a factor of the same product.
  KETWORK_ANY_DEVICE bool isJoined() const { return ((bits >> 28) & 1) != 0; }

  /// Simulators keep two rows for each qubit, that of X and then that of Z.
  KETWORK_ANY_DEVICE uint32_t xRow() const { return 2 * index(); }
  KETWORK_ANY_DEVICE uint32_t zRow() const { return 2 * index() + 1; }

  static Target of(uint32_t qubit, PauliCode letter) { return {qubit | letter << 24}; }
};

/// A gate's `detail` has five bits for each generator G: the code of U G U†, and above it the sign.
KETWORK_ANY_DEVICE constexpr PauliCode imageOf(uint32_t gate, int generator) {
  return (gate >> (5 * generator)) & 15;
}

constexpr bool isImageNegative(uint32_t gate, int generator) {
  return ((gate >> (5 * generator + 4)) & 1) != 0;
}

KETWORK_ANY_DEVICE constexpr uint32_t unsignedGate(PauliCode x0, PauliCode z0, PauliCode x1 = 0, PauliCode z1 = 0) {
  return x0 | z0 << 5 | x1 << 10 | z1 << 15;
}

KETWORK_ANY_DEVICE constexpr uint32_t withoutSigns(uint32_t gate) {
  return gate & unsignedGate(15, 15, 15, 15);
}

struct Instruction {
  Op op;
  uint32_t detail;
  uint32_t firstTarget;
  uint32_t numTargets;
  uint32_t firstArgument;
  uint32_t numArguments;
  uint32_t line;
  uint32_t tag;

  // Worked out by Program.
  uint32_t numResults;
  /// The `end` of a `repeat`, and the `repeat` of an `end`.
  uint32_t partner;
  /// The chance that anything happens at one site, and -1 / log(1 - chance), which scales an exponential to a gap.
  double chance;
  double gapScale;
};

constexpr int kMaxNesting = 64;

/// A program as plain arrays, which may lie on a GPU.
struct ProgramView {
  const Instruction* instructions;
  const Target* targets;
  const double* arguments;
  /// Beside a channel's arguments: 32 random bits choose the first case whose threshold they are below.
  const uint64_t* thresholds;
  uint32_t numInstructions;
  uint32_t numQubits;
  uint32_t numObservables;
  /// A power of two: how many of the latest records must be kept.
  uint32_t recordWindow;
};

}  // namespace ketwork::stabilizer
