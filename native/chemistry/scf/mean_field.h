#pragma once

#include "chemistry/integrals/molecular.h"

namespace ketwork::chemistry {

/// The number of electrons of spin alpha, and of spin beta.
using Electrons = std::array<size_t, 2>;

struct MeanField {
  double energy;
  /// As many as there were densities.
  BySpin fock;
};

/// A single density is that of each spin, and so half the total.
MeanField meanField(const Integrals& integrals, const BySpin& densities);

/// The densities of the determinant that fills the first orbitals.
BySpin densitiesOf(const BySpin& orbitals, Electrons electrons);

}  // namespace ketwork::chemistry
