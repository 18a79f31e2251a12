#include "dynamics/layout.h"

#include "common/memory.h"
#include "common/rounding.h"

namespace ketwork::dynamics {
namespace {

/// Rows that lie a multiple of this apart compete for the same few sets of the first-level cache.
constexpr size_t kConflictBytes = 2048;

template <typename Real>
void packAs(const Layout& layout, const double* values, Real* planes) {
  for (size_t row = 0; row < layout.rows; ++row) {
    Real* target = planes + row * layout.pitch;
    for (size_t column = 0; column < layout.columns; ++column, values += 2) {
      target[column] = layout.isHermitian ? values[0] + values[1] : values[0];
      if (!layout.isHermitian) target[layout.planeSize() + column] = values[1];
    }
  }
}

template <typename Real>
void unpackAs(const Layout& layout, const Real* planes, double* values) {
  for (size_t row = 0; row < layout.rows; ++row) {
    for (size_t column = 0; column < layout.columns; ++column, values += 2) {
      const size_t place = row * layout.pitch + column;
      const double first = planes[place];
      const double second = planes[layout.isHermitian ? column * layout.pitch + row : layout.planeSize() + place];
      values[0] = layout.isHermitian ? (first + second) / 2 : first;
      values[1] = layout.isHermitian ? (first - second) / 2 : second;
    }
  }
}

}  // namespace

Layout::Layout(uint32_t rowCount, uint32_t columnCount, bool hermitian, bool single)
    : rows(rowCount), columns(columnCount), isHermitian(hermitian), isSingle(single) {
  const size_t line = kAlignment / realBytes();
  width = roundedUp(columns, line);
  pitch = width * realBytes() % kConflictBytes == 0 ? width + line : width;
}

void pack(const Layout& layout, std::span<const double> interleaved, void* planes) {
  if (layout.isSingle) return packAs(layout, interleaved.data(), static_cast<float*>(planes));
  packAs(layout, interleaved.data(), static_cast<double*>(planes));
}

void unpack(const Layout& layout, const void* planes, std::span<double> interleaved) {
  if (layout.isSingle) return unpackAs(layout, static_cast<const float*>(planes), interleaved.data());
  unpackAs(layout, static_cast<const double*>(planes), interleaved.data());
}

}  // namespace ketwork::dynamics
