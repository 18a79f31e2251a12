// The general matrix product packs its right matrix and works on eight rows at once, neither of which pays for a gate's
// two or four. Here the right matrix is read where it lies, and the left is broadcast from memory.
//
// A complex sum is kept as two, of re(left) right and of im(left) right, so the inner loop has no shuffle.

#include "tensornet/cpu/kernels.h"

#include <utility>

#include "common/lanes.h"
#include "linalg/matrix.h"

namespace ketwork::contraction::KETWORK_SIMD {
namespace {

using namespace ketwork::KETWORK_SIMD;
using linalg::kIsComplex;
using linalg::RealOf;

template <typename T>
constexpr size_t kParts = kIsComplex<T> ? 2 : 1;

template <typename T>
constexpr size_t kPerRegister = kVectorBytes / sizeof(T);

/// Four rows of this many take half of the registers.
template <typename T>
constexpr size_t kWidestTile = (kVectorBytes == 64 ? 4 : 2) / kParts<T>;

template <typename Real, size_t... Lane>
[[gnu::always_inline]] inline Lanes<Real> timesI(Lanes<Real> pairs, std::index_sequence<Lane...> /*lanes*/) {
  return Lanes<Real>{pairs[Lane ^ 1]...} * Lanes<Real>{(Lane % 2 == 0 ? Real{-1} : Real{1})...};
}

template <size_t Height, size_t Width, typename T>
[[gnu::always_inline]] inline void multiplyTile(const SkinnyProduct<T>& product, size_t top, size_t column) {
  using Real = RealOf<T>;
  constexpr size_t kLanes = kLaneCount<Real>;
  Lanes<Real> sums[Height * Width][kParts<T>] = {};
  const size_t depth = product.depth;
  const auto* left = reinterpret_cast<const Real*>(product.left + top * depth);
  for (size_t step = 0; step < depth; ++step, left += kParts<T>) {
    const auto* right = reinterpret_cast<const Real*>(product.right[step] + column);
#pragma GCC unroll 16
    for (size_t slot = 0; slot < Height * Width; ++slot) {
      const Lanes<Real> lanes = loadLanes(right + slot % Width * kLanes);
      const Real* factor = left + slot / Width * depth * kParts<T>;
      sums[slot][0] += factor[0] * lanes;
      if constexpr (kIsComplex<T>) sums[slot][1] += factor[1] * lanes;
    }
  }
#pragma GCC unroll 16
  for (size_t slot = 0; slot < Height * Width; ++slot) {
    Lanes<Real> sum = sums[slot][0];
    if constexpr (kIsComplex<T>) sum += timesI<Real>(sums[slot][1], std::make_index_sequence<kLanes>());
    Real* target = reinterpret_cast<Real*>(product.target[top + slot / Width] + column) + slot % Width * kLanes;
    storeLanes(target, product.accumulates ? loadLanes(target) + sum : sum);
  }
}

template <typename T>
void multiplyElement(const SkinnyProduct<T>& product, size_t row, size_t column) {
  T sum{};
  for (size_t step = 0; step < product.depth; ++step) {
    sum += times(product.left[row * product.depth + step], product.right[step][column]);
  }
  T& target = product.target[row][column];
  target = product.accumulates ? target + sum : sum;
}

/// `product` is a copy, so that no store can be taken to change it.
template <size_t Height, typename T>
void multiplyStrip(const SkinnyProduct<T> product, size_t top) {
  constexpr size_t kWide = kWidestTile<T> * kPerRegister<T>;
  size_t column = 0;
  for (; column + kWide <= product.columns; column += kWide) multiplyTile<Height, kWidestTile<T>>(product, top, column);
  for (; column + kPerRegister<T> <= product.columns; column += kPerRegister<T>) {
    multiplyTile<Height, 1>(product, top, column);
  }
  for (; column < product.columns; ++column) {
    for (size_t row = top; row < top + Height; ++row) multiplyElement(product, row, column);
  }
}

}  // namespace

template <typename T>
void skinnyKernel(const SkinnyProduct<T>& product) {
  size_t top = 0;
  for (; top + 4 <= product.rows; top += 4) multiplyStrip<4>(product, top);
  for (; top + 2 <= product.rows; top += 2) multiplyStrip<2>(product, top);
  if (top < product.rows) multiplyStrip<1>(product, top);
}

template void skinnyKernel(const SkinnyProduct<float>&);
template void skinnyKernel(const SkinnyProduct<double>&);
template void skinnyKernel(const SkinnyProduct<std::complex<float>>&);
template void skinnyKernel(const SkinnyProduct<std::complex<double>>&);

}  // namespace ketwork::contraction::KETWORK_SIMD
