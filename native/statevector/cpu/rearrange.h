#pragma once

#include "statevector/cpu/amplitudes.h"
#include "statevector/state.h"

// The methods of `State` that move amplitudes about.
namespace ketwork::statevector {

template <typename Real>
void gatherAmplitudes(const Amplitudes<Real>& amplitudes, const View& view, uint64_t start,
                      std::span<std::complex<Real>> destination);

template <typename Real>
void scatterAmplitudes(Amplitudes<Real>& amplitudes, const View& view, uint64_t start,
                       std::span<const std::complex<Real>> source);

template <typename Real>
void permuteAmplitudes(Amplitudes<Real>& amplitudes, const Permutation& permutation);

}  // namespace ketwork::statevector
