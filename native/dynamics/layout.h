#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace ketwork::dynamics {

/// A state is a complex matrix: a density matrix as it stands, or a state vector with its low modes along each row.
/// It is stored as a plane of real parts and a plane of imaginary parts.
///
/// A Hermitian matrix has one plane, M = Re + Im, whose symmetric half is Re and whose antisymmetric half is Im. That
/// keeps sums and inner products, and a map S = R + iJ that keeps Hermiticity takes M to R M + J transpose(M).
struct Layout {
  Layout(uint32_t rowCount, uint32_t columnCount, bool hermitian, bool single);

  size_t planes() const { return isHermitian ? 1 : 2; }
  size_t planeSize() const { return rows * pitch; }
  /// In reals, with the padding, which is always zero.
  size_t size() const { return planes() * planeSize(); }
  size_t realBytes() const { return isSingle ? sizeof(float) : sizeof(double); }
  size_t bytes() const { return size() * realBytes(); }
  /// The length of the same state as interleaved complex numbers.
  size_t interleavedSize() const { return size_t{2} * rows * columns; }

  uint32_t rows;
  uint32_t columns;
  bool isHermitian;
  bool isSingle;
  /// `columns`, rounded up to whole cache lines.
  size_t width;
  /// From one row to the next.
  size_t pitch;
};

/// Leaves the padding alone.
void pack(const Layout& layout, std::span<const double> interleaved, void* planes);
void unpack(const Layout& layout, const void* planes, std::span<double> interleaved);

}  // namespace ketwork::dynamics
