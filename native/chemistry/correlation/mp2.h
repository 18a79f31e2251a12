#pragma once

#include "chemistry/correlation/reference.h"

namespace ketwork::chemistry {

/// Second-order Møller-Plesset theory with all electrons. Single excitations count only for ROHF.
class Mp2 {
 public:
  Mp2(const Integrals& integrals, const Reference& reference, const Context& context);

  double energy() const { return energy_; }

  /// The eigenvectors of the unrelaxed density of both spins together, the most occupied first.
  Matrix naturalOrbitals(const Matrix& overlap) const;

 private:
  const Reference& reference_;
  SpinTensor singles_;
  SpinTensor doubles_;
  double energy_;
};

}  // namespace ketwork::chemistry
