#pragma once

#include <optional>

#include "chemistry/scf/mean_field.h"

namespace ketwork::chemistry {

struct ScfSettings {
  /// There are at least as many of spin alpha. If there are more, and `unrestricted` is false, it is ROHF.
  Electrons electrons;
  bool unrestricted;
  size_t mostCycles;
};

struct HartreeFock {
  /// The energy, and the Fock matrices over basis functions.
  MeanField field;
  /// Canonical: doubly occupied, singly occupied, then empty.
  BySpin orbitals;
  Electrons electrons;
};

/// Starts from `guess`, a density of one spin. Gives nothing if the cycles run out.
std::optional<HartreeFock> solveHartreeFock(const Integrals& integrals, const Matrix& guess,
                                            const ScfSettings& settings, const Context& context);

}  // namespace ketwork::chemistry
