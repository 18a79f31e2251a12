#pragma once

#include <span>

#include "chemistry/integrals/basis.h"
#include "chemistry/integrals/repulsion.h"

namespace ketwork::chemistry {

/// The Hamiltonian of the electrons, over basis functions.
struct Integrals {
  /// The repulsion between the nuclei.
  double constant;
  Matrix overlap;
  /// Kinetic energy, and the attraction of the nuclei.
  Matrix oneElectron;
  Repulsion repulsion;
};

/// Basis functions are numbered by atom, shell, contraction and m. The shells have been normalized.
Integrals computeIntegrals(std::span<const Atom> atoms, const Context& context);

}  // namespace ketwork::chemistry
