#pragma once

#include <cstddef>

#include "common/simd.h"
#include "statevector/cpu/amplitudes.h"
#include "statevector/cpu/tile_code.h"
#include "statevector/cpu/trips.h"
#include "statevector/observable.h"

// The loops that are compiled for each SIMD level.
namespace ketwork::statevector {

// clang-format off
KETWORK_DECLARE_SIMD(
  size_t vectorBytes();

  /// Runs one step on a tile's buffer. `outer` has the tile's values of the outer qubits.
  template <typename Real>
  void runStep(const StepCode<Real>& step, std::byte* buffer, Mask outer);

  /// Copies a tile into `buffer`, runs every step on it and copies it back.
  template <typename Real>
  void runTile(const TileCode<Real>& code, Amplitudes<Real>& amplitudes, std::byte* buffer, Mask outer);

  /// `count` is a whole number of chunks, here and below.
  template <typename Real>
  double sumSquares(const std::complex<Real>* block, size_t count);

  /// Adds the square of each real and imaginary part to its own element of `sums`.
  template <typename Real>
  void addSquares(const std::complex<Real>* block, size_t count, double* sums);

  /// Adds `weight` times the share of `ket`'s block at `start` to `sums[term.index]`, for each term of the group.
  template <typename Real>
  void addElements(const std::complex<Real>* bra, const std::complex<Real>* ket, size_t start, size_t count,
                   const Observable::Group& group, double weight, double* sums);

  /// Adds to `sums` for three groups at once. It takes all blocks that differ from `start` only where those flip.
  template <typename Real>
  void addTrioElements(const std::complex<Real>* bra, const std::complex<Real>* ket, size_t start, size_t count,
                       const Trio& trio, double* sums);

  /// Adds to `block` what -i times the group's terms make of the block of `ket` at `source`.
  template <typename Real>
  void addTimeDerivative(std::complex<Real>* block, const std::complex<Real>* ket, size_t source, size_t count,
                         const Observable::Group& group, const double* coefficients);
)
// clang-format on

}  // namespace ketwork::statevector
