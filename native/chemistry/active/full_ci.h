#pragma once

#include "chemistry/active/active_space.h"
#include "chemistry/active/davidson.h"
#include "chemistry/active/strings.h"

namespace ketwork::chemistry {

/// Configuration interaction in every determinant of an active space. A state has a row for each string of spin alpha,
/// and a column for each of spin beta.
class FullCi {
 public:
  FullCi(const ActiveSpace& space, const Context& context);

  /// The lowest state with these numbers of alpha and beta electrons, whatever its total spin. `guess` may be empty.
  Eigenpair groundState(const OrbitalIntegrals& integrals, Vector guess = {}) const;

  /// The inner products among (E_pq + E_qp) `state`, for each p > q, and E_pp `state`, by `pairIndex`; with two
  /// `channels`, the same again for spin beta apart; and last the state itself. They hold both density matrices.
  Matrix excitationOverlaps(const Vector& state, size_t channels) const;

 private:
  size_t orbitals_;
  const Context& context_;
  Strings alpha_;
  Strings beta_;
};

}  // namespace ketwork::chemistry
