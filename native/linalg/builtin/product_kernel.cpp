// A block of `b` is packed into panels a few registers wide. Each strip of rows of `a` is then copied into the
// first-level cache and run along those panels, with its tile of `c` in registers.
//
// A complex product is a real one of twice the depth and width: a row of `a` is read as re, im, re, im, ..., and each
// row of `b` is packed twice, as it is and times i. So one real kernel serves both, with no shuffles.

#include <algorithm>
#include <cstring>

#include "common/lanes.h"
#include "common/rounding.h"
#include "linalg/builtin/kernels.h"

namespace ketwork::linalg::KETWORK_SIMD {
namespace {

using namespace ketwork::KETWORK_SIMD;

// The tile takes 24 of AVX-512's 32 registers, and 12 of AVX2's 16. Without fused multiply-add, more are kept free.
constexpr size_t kStripRows = kVectorBytes == 64 ? 8 : 4;
constexpr size_t kPanelRegisters = kVectorBytes == 16 ? 2 : 3;
/// Not a power of two, so that the rows of a strip fall into different cache sets.
constexpr size_t kStripStride = kDepthBlock + 16;

template <typename T>
constexpr size_t kParts = kIsComplex<T> ? 2 : 1;

template <typename Real>
constexpr size_t kPanelWidth = kPanelRegisters* kLaneCount<Real>;

template <typename Real>
size_t wholeRegisters(size_t width) {
  return dividedUp(width, kLaneCount<Real>);
}

/// Written out, because the operator's check for NaN would keep a loop from being vectorized.
template <typename Real>
void packRow(const std::complex<Real>* source, size_t stride, size_t count, const Real (&map)[4], Real* target) {
  const Real* parts = reinterpret_cast<const Real*>(source);
  const Real reFromRe = map[0], reFromIm = map[1], imFromRe = map[2], imFromIm = map[3];
  for (size_t column = 0; column < count; ++column) {
    const Real re = parts[2 * column * stride];
    const Real im = parts[2 * column * stride + 1];
    target[2 * column] = reFromRe * re + reFromIm * im;
    target[2 * column + 1] = imFromRe * re + imFromIm * im;
  }
}

/// Packs alpha b, padded with zeros to whole registers. The conjugation of `a` is folded in here too.
template <typename T, typename Real>
void packPanel(View<const T> b, T alpha, bool conjugateA, Real* __restrict panel) {
  const size_t width = wholeRegisters<Real>(b.columns * kParts<T>) * kLaneCount<Real>;
  if (width != b.columns * kParts<T>) std::fill_n(panel, width * b.rows * kParts<T>, Real{0});
  if constexpr (kIsComplex<T>) {
    const Real signA = conjugateA ? -1 : 1;
    const Real signB = b.conjugated ? -1 : 1;
    const Real plain[4] = {alpha.real(), -alpha.imag() * signB, alpha.imag(), alpha.real() * signB};
    const Real turned[4] = {-signA * plain[2], -signA * plain[3], signA * plain[0], signA * plain[1]};
    for (size_t row = 0; row < b.rows; ++row, panel += 2 * width) {
      packRow(&b.stored(row, 0), b.columnStride, b.columns, plain, panel);
      packRow(&b.stored(row, 0), b.columnStride, b.columns, turned, panel + width);
    }
  } else {
    for (size_t row = 0; row < b.rows; ++row, panel += width) {
      const Real* source = &b.stored(row, 0);
      size_t column = 0;
      for (; b.columnStride == 1 && column + kLaneCount<Real> <= b.columns; column += kLaneCount<Real>) {
        storeLanes(panel + column, alpha * loadLanes(source + column));
      }
      for (; column < b.columns; ++column) panel[column] = alpha * source[column * b.columnStride];
    }
  }
}

template <typename T, typename Real>
void copyStrip(View<const T> a, Real* strip) {
  if (a.columnStride == 1) {
    for (size_t row = 0; row < a.rows; ++row) {
      std::memcpy(strip + row * kStripStride, &a.stored(row, 0), a.columns * sizeof(T));
    }
  } else {
    for (size_t column = 0; column < a.columns; ++column) {
      for (size_t row = 0; row < a.rows; ++row) {
        std::memcpy(strip + row * kStripStride + column * kParts<T>, &a.stored(row, column), sizeof(T));
      }
    }
  }
  for (size_t row = a.rows; row < kStripRows; ++row) {
    std::fill_n(strip + row * kStripStride, a.columns * kParts<T>, Real{0});
  }
}

/// The tile of `c` has all `kStripRows` rows, and `Registers` whole registers in each.
template <size_t Registers, typename Real>
[[gnu::noinline]] void multiplyTile(const Real* strip, const Real* panel, size_t depth, Real* c, size_t stride,
                                    bool accumulate) {
  constexpr size_t kLanes = kLaneCount<Real>;
  Lanes<Real> sums[kStripRows * Registers];
#pragma GCC unroll 24
  for (size_t slot = 0; slot < kStripRows * Registers; ++slot) {
    sums[slot] = Lanes<Real>{};
    __builtin_prefetch(c + slot / Registers * stride + slot % Registers * kLanes, 1);
  }
  for (size_t step = 0; step < depth; ++step, panel += Registers * kLanes) {
#pragma GCC unroll 24
    for (size_t slot = 0; slot < kStripRows * Registers; ++slot) {
      sums[slot] += strip[slot / Registers * kStripStride + step] * loadLanes(panel + slot % Registers * kLanes);
    }
  }
#pragma GCC unroll 24
  for (size_t slot = 0; slot < kStripRows * Registers; ++slot) {
    Real* target = c + slot / Registers * stride + slot % Registers * kLanes;
    storeLanes(target, accumulate ? loadLanes(target) + sums[slot] : sums[slot]);
  }
}

template <typename Real>
void multiplyPanel(const Real* strip, const Real* panel, size_t depth, View<Real> c, bool accumulate) {
  const size_t registers = wholeRegisters<Real>(c.columns);
  const auto kernel = registers == 1   ? multiplyTile<1, Real>
                      : registers == 2 ? multiplyTile<2, Real>
                                       : multiplyTile<kPanelRegisters, Real>;
  if (c.rows == kStripRows && c.columns == registers * kLaneCount<Real>) {
    kernel(strip, panel, depth, c.data, c.rowStride, accumulate);
    return;
  }
  alignas(kVectorBytes) Real edge[kStripRows][kPanelWidth<Real>];
  kernel(strip, panel, depth, edge[0], kPanelWidth<Real>, false);
  for (size_t row = 0; row < c.rows; ++row) {
    Real* target = c.data + row * c.rowStride;
    for (size_t column = 0; column < c.columns; ++column) {
      target[column] = accumulate ? target[column] + edge[row][column] : edge[row][column];
    }
  }
}

template <typename T, typename Real>
void multiplyBlock(View<const T> a, View<const T> b, View<T> c, T alpha, bool accumulate, Real* packed) {
  constexpr size_t kColumns = kPanelWidth<Real> / kParts<T>;
  const size_t depth = b.rows * kParts<T>;
  const auto panelAt = [&](size_t column) { return packed + column * kParts<T> * depth; };
  for (size_t column = 0; column < b.columns; column += kColumns) {
    packPanel(b.columnRange(column, std::min(kColumns, b.columns - column)), alpha, a.conjugated, panelAt(column));
  }
  alignas(kVectorBytes) Real strip[kStripRows * kStripStride];
  for (size_t row = 0; row < a.rows; row += kStripRows) {
    const size_t height = std::min(kStripRows, a.rows - row);
    copyStrip(a.rowRange(row, height), strip);
    for (size_t column = 0; column < b.columns; column += kColumns) {
      const size_t width = std::min(kColumns, b.columns - column) * kParts<T>;
      const View<Real> tile{reinterpret_cast<Real*>(&c.stored(row, column)), height, width, c.rowStride * kParts<T>};
      multiplyPanel(strip, panelAt(column), depth, tile, accumulate);
    }
  }
}

}  // namespace

template <typename T>
void productKernel(View<const T> a, View<const T> b, View<T> c, T alpha, bool accumulate, void* workspace) {
  constexpr size_t kWidth = kWidthBlockBytes / sizeof(T);
  constexpr size_t kDepth = kDepthBlock / kParts<T>;
  for (size_t column = 0; column < b.columns; column += kWidth) {
    const size_t width = std::min(kWidth, b.columns - column);
    for (size_t step = 0; step < b.rows; step += kDepth) {
      const size_t depth = std::min(kDepth, b.rows - step);
      multiplyBlock(a.columnRange(step, depth), b.block(step, column, depth, width), c.columnRange(column, width),
                    alpha, accumulate || step > 0, static_cast<RealOf<T>*>(workspace));
    }
  }
}

using Single = std::complex<float>;
template void productKernel(View<const float>, View<const float>, View<float>, float, bool, void*);
template void productKernel(View<const double>, View<const double>, View<double>, double, bool, void*);
template void productKernel(View<const Single>, View<const Single>, View<Single>, Single, bool, void*);
template void productKernel(View<const Complex>, View<const Complex>, View<Complex>, Complex, bool, void*);

}  // namespace ketwork::linalg::KETWORK_SIMD
