#pragma once

#include <cstdint>
#include <vector>

#include "common/memory.h"
#include "common/simd.h"

namespace ketwork::chemistry {

/// Which Hermite Gaussians the products of two shells' functions are sums of. Product n has the terms from
/// `starts[n]` up to `starts[n + 1]`.
struct Layout {
  int order = 0;
  std::vector<uint32_t> starts;
  std::vector<uint16_t> hermites;

  size_t productCount() const { return starts.size() - 1; }
};

/// The charge distributions of one pair of shells, or of one pair in each SIMD lane.
struct Distributions {
  /// A primitive's record: its exponent, x, y, z, and a coefficient for each term. Each is as wide as the lanes.
  static constexpr size_t kHeader = 4;

  const Layout* layout = nullptr;
  AlignedVector<double> records;
  /// One for each primitive, falling. The product of two bounds the integrals between those primitives.
  std::vector<double> bounds;

  size_t recordLength() const { return kHeader + layout->hermites.size(); }
};

/// Integrals between primitives are left out below this.
constexpr double kNegligibleIntegral = 1e-13;

/// Every array that `fockKernel` takes can be read this far past the end of a row.
constexpr size_t kFockPadding = 8;

// clang-format off
KETWORK_DECLARE_SIMD(
  size_t laneCount();

  /// Sets `integrals` to [bra's product][ket's product][lane]. The ket's terms of odd order have been negated.
  void repulsionKernel(const Distributions& bra, const Distributions& ket, AlignedVector<double>& integrals,
                       AlignedVector<double>& scratch);

  /// Takes the packed integrals (i j|k l) of one i. Sums over all i, plus their transposes, are J and K.
  void fockKernel(const double* integrals, size_t i, const double* density, size_t stride, double* coulomb,
                  double* exchange);
)
// clang-format on

}  // namespace ketwork::chemistry
