#pragma once

#include "statevector/cpu/amplitudes.h"
#include "statevector/state.h"

// Sums of products of two amplitudes, in double precision.
namespace ketwork::statevector {

template <typename Real>
Complex braKet(const Amplitudes<Real>& bra, const Amplitudes<Real>& ket);

template <typename Real>
std::vector<Complex> partialTrace(const Amplitudes<Real>& amplitudes, std::span<const int> kept);

}  // namespace ketwork::statevector
