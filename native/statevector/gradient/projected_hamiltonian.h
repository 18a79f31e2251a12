#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/progress.h"
#include "statevector/gradient/basis.h"
#include "statevector/observable.h"

namespace ketwork::statevector {

/// The real part of a Hamiltonian between some basis states, as a sparse matrix. On a real state the imaginary part
/// adds nothing to the energy.
class ProjectedHamiltonian {
 public:
  /// Gives nothing if the matrix would take more than `maxBytes`.
  static std::optional<ProjectedHamiltonian> build(const PauliSum& hamiltonian, const Basis& basis, double maxBytes,
                                                   const Progress& progress);

  std::vector<double> multiply(std::span<const double> vector) const;

 private:
  /// A run of rows, which one thread builds and multiplies.
  struct Strip {
    std::vector<uint32_t> rowEnds;
    std::vector<uint32_t> columns;
    std::vector<double> values;
  };

  std::vector<Strip> strips_;
  size_t numEntries_ = 0;
};

}  // namespace ketwork::statevector
