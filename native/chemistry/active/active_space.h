#pragma once

#include "chemistry/scf/mean_field.h"

namespace ketwork::chemistry {

/// The first `frozen` orbitals stay doubly occupied, and `electrons` are spread over the next `size`.
struct ActiveSpace {
  size_t frozen;
  size_t size;
  Electrons electrons;

  MatrixView of(const Matrix& orbitals) const { return orbitals.view().columnRange(frozen, size); }
};

/// A Hamiltonian over orthonormal orbitals.
struct OrbitalIntegrals {
  double constant;
  BySpin oneBody;
  /// (pq|rs) by `pairIndex` of each side: one for all spins, or alpha-alpha, alpha-beta and beta-beta.
  std::vector<Matrix> twoBody;
};

/// The frozen electrons are folded into the constant and the one-body part.
OrbitalIntegrals activeIntegrals(const Integrals& integrals, const BySpin& orbitals, const ActiveSpace& space,
                                 const Context& context);

}  // namespace ketwork::chemistry
