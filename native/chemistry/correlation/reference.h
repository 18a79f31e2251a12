#pragma once

#include "chemistry/correlation/spin_tensor.h"
#include "chemistry/scf/hartree_fock.h"

namespace ketwork::chemistry {

/// The determinant that MP2 and CCSD start from. Each spin's Fock matrix is diagonal among its occupied orbitals and
/// among its empty ones; for ROHF that takes different orbitals for the two spins.
struct Reference {
  Reference(const HartreeFock& solution, const Context& context);
  /// Tensors point to `spaces`.
  Reference(const Reference&) = delete;

  MatrixView occupiedOrbitals(size_t spin) const;
  MatrixView emptyOrbitals(size_t spin) const;

  SpinTensor fockTensor(const std::string& letters) const;

  /// Divides amplitudes, "ia" or "ijab", by the occupied orbitals' energies less the empty ones'.
  void divideByGaps(SpinTensor& amplitudes) const;

  double energy;
  OrbitalSpaces spaces;
  BySpin orbitals;
  /// Over those orbitals.
  BySpin fock;
};

}  // namespace ketwork::chemistry
