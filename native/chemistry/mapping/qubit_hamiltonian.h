#pragma once

#include <cstdint>
#include <vector>

#include "chemistry/mapping/majorana_form.h"

namespace ketwork::chemistry {

/// Laid out as `PauliTermList` in core/chemistry/mapping/engine.ts.
struct PauliTermList {
  std::vector<uint32_t> offsets{0};
  std::vector<uint32_t> qubits{};
  std::vector<uint8_t> letters{};
  std::vector<double> coefficients{};

  size_t size() const { return offsets.size() - 1; }
};

/// Puts term `n` of `majoranas` in the place of γ(n). Real and imaginary parts up to `tolerance` are dropped.
PauliTermList mapToQubits(const FermionHamiltonian& hamiltonian, const PauliTermList& majoranas, double tolerance);

}  // namespace ketwork::chemistry
