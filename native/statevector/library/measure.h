#pragma once

#include "statevector/library/batch.h"

// Whatever changes a batch here first checks every member, so that a failure changes none.
namespace ketwork::statevector {

enum class AfterMeasurement { none, collapse, reset };

/// The value of some qubits, the first the least significant; or only whether an odd number of them is 1.
struct Readout {
  std::vector<int> qubits;
  bool isParity = false;
};

size_t numSamplingBlocks(const State& state);

/// The running sum of the squared amplitudes, at the end of each block.
std::vector<double> cumulativeWeights(const State& state);

/// For each of `randoms`, in [0, 1), the index at which the running sum passes that share of the whole.
std::vector<uint64_t> drawIndices(const State& state, std::span<const double> cumulative,
                                  std::span<const double> randoms);

/// Keeps the part of each member that has its outcome, and normalizes. Returns the squared norms that those parts had.
std::vector<double> collapse(const Batch& batch, const Readout& readout, std::span<const uint64_t> outcomes,
                             bool resets);

std::vector<uint64_t> measure(const Batch& batch, const Readout& readout, std::span<const double> randoms,
                              AfterMeasurement after);

}  // namespace ketwork::statevector
