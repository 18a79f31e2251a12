#pragma once

#include "statevector/cpu/amplitudes.h"
#include "statevector/state.h"

// The read-only methods of `State`. None needs a second array of the state's size.
namespace ketwork::statevector {

template <typename Real>
std::vector<double> marginalProbabilities(const Amplitudes<Real>& amplitudes, std::span<const int> qubits,
                                          Controls mask);

template <typename Real>
std::array<double, 2> sumByParity(const Amplitudes<Real>& amplitudes, Mask qubits);

template <typename Real>
std::vector<IndexCount> sampleIndices(const Amplitudes<Real>& amplitudes, uint64_t shots, uint64_t seed,
                                      const Progress& progress);

}  // namespace ketwork::statevector
