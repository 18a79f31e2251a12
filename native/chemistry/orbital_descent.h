#pragma once

#include <functional>
#include <optional>

#include "chemistry/matrices.h"

namespace ketwork::chemistry {

/// An energy, and how it changes when orbitals C become C exp(K). For each set of orbitals in turn, the vectors have an
/// element for each K_pq = -K_qp with p > q, by rows.
struct OrbitalSlope {
  double energy;
  Vector gradient;
  /// A positive estimate of the second derivatives.
  Vector curvature;

  /// Appends the elements of one set. `generalized` is the generalized Fock matrix, and `levels` the diagonal of the
  /// ordinary one. Rotations among the orbitals of one of the `groups` change nothing.
  void append(const Matrix& generalized, const Vector& levels, const Vector& occupations,
              const std::vector<int>& groups);
};

/// Rotates `orbitals` to a minimum by preconditioned L-BFGS, and gives its energy; nothing if the steps run out.
std::optional<double> descend(BySpin& orbitals, const std::function<OrbitalSlope(const BySpin&)>& evaluate,
                              double tolerance, size_t mostSteps);

}  // namespace ketwork::chemistry
