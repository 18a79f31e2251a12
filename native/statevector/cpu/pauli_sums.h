#pragma once

#include "common/progress.h"
#include "statevector/cpu/amplitudes.h"
#include "statevector/observable.h"

// The methods of `State` that take Pauli strings between two states.
namespace ketwork::statevector {

template <typename Real>
void computeTimeDerivative(Amplitudes<Real>& result, const PauliSum& hamiltonian, const Amplitudes<Real>& ket,
                           const Progress& progress);

/// `bra` may be `ket`, which halves the work.
template <typename Real>
std::vector<double> pauliElements(const Amplitudes<Real>& bra, const Amplitudes<Real>& ket,
                                  const Observable& observable, const Progress& progress);

template <typename Real>
double maskedPauliElement(const Amplitudes<Real>& bra, const Amplitudes<Real>& ket, PauliString string, Controls mask);

}  // namespace ketwork::statevector
