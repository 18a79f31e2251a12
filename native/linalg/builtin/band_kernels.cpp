#include "linalg/builtin/band_kernels.h"

#include "linalg/builtin/complex_lanes.h"

namespace ketwork::linalg::KETWORK_SIMD {
namespace {

template <typename T>
constexpr size_t kStep = kVectorBytes / sizeof(T);

template <typename T>
[[gnu::always_inline]] inline Doubles load(const T* source) {
  return loadLanes(reinterpret_cast<const double*>(source));
}

template <typename T>
[[gnu::always_inline]] inline void store(T* target, Doubles lanes) {
  storeLanes(reinterpret_cast<double*>(target), lanes);
}

template <typename T>
size_t startOfLine(size_t row) {
  return row / kLineLength<T> * kLineLength<T>;
}

}  // namespace

template <typename T>
void hermitianPass(const ColumnPass<T>& pass) {
  const auto [columns, stride, first, end, firstRow, v, w, u, image] = pass;
  for (size_t index = first; index < end; ++index) {
    T* column = columns + index * stride;
    const Factor<T> ofV(-conjugate(w[index]));
    const Factor<T> ofW(-conjugate(v[index]));
    const Factor<T> ofColumn(u[index]);
    const size_t belowSquare = startOfLine<T>(index) + kLineLength<T>;
    DotSum<T> mirrored;
    for (size_t row = startOfLine<T>(index); row < stride; row += kStep<T>) {
      const Doubles entries = ofW.addTimes(ofV.addTimes(load(column + row), load(v + row)), load(w + row));
      store(column + row, entries);
      store(image + row, ofColumn.addTimes(load(image + row), entries));
      if (row >= belowSquare) mirrored.add(entries, load(u + row));
    }
    image[index] += mirrored.total();
  }
}

template <typename T>
void generalPass(const ColumnPass<T>& pass, T factor) {
  const auto [columns, stride, first, end, firstRow, v, w, u, image] = pass;
  for (size_t index = first; index < end; ++index) {
    T* column = columns + index * stride;
    const Factor<T> ofV(-conjugate(w[index]));
    DotSum<T> along;
    for (size_t row = startOfLine<T>(firstRow); row < stride; row += kStep<T>) {
      const Doubles entries = ofV.addTimes(load(column + row), load(v + row));
      store(column + row, entries);
      along.add(load(u + row), entries);
    }
    const T shift = -factor * along.total();
    const Factor<T> ofU(shift);
    const T head = column[firstRow] + shift;
    const Factor<T> ofColumn(conjugate(head));
    for (size_t row = startOfLine<T>(firstRow); row < stride; row += kStep<T>) {
      const Doubles entries = ofU.addTimes(load(column + row), load(u + row));
      store(column + row, entries);
      store(image + row, ofColumn.addTimes(load(image + row), entries));
    }
    // The image must be of just the row that is stored, even where that is all rounding error.
    column[firstRow] = head;
  }
}

void rotatePanel(double* panel, const RowRotation* rotations, size_t count) {
  constexpr size_t kRegisters = kPanelLength / kLanes;
  for (size_t next = 0; next < count;) {
    // In a sweep each rotation's second row is the next one's first, so it stays in registers.
    size_t row = rotations[next].x;
    Doubles held[kRegisters];
#pragma GCC unroll 16
    for (size_t slot = 0; slot < kRegisters; ++slot) held[slot] = loadLanes(panel + row * kPanelLength + slot * kLanes);
    for (; next < count && rotations[next].x == row; ++next) {
      const RowRotation rotation = rotations[next];
#pragma GCC unroll 16
      for (size_t slot = 0; slot < kRegisters; ++slot) {
        const Doubles other = loadLanes(panel + rotation.y * kPanelLength + slot * kLanes);
        storeLanes(panel + row * kPanelLength + slot * kLanes, rotation.cosine * held[slot] + rotation.sine * other);
        held[slot] = rotation.cosine * other - rotation.sine * held[slot];
      }
      row = rotation.y;
    }
#pragma GCC unroll 16
    for (size_t slot = 0; slot < kRegisters; ++slot) storeLanes(panel + row * kPanelLength + slot * kLanes, held[slot]);
  }
}

template void hermitianPass(const ColumnPass<double>&);
template void hermitianPass(const ColumnPass<Complex>&);
template void generalPass(const ColumnPass<double>&, double);
template void generalPass(const ColumnPass<Complex>&, Complex);

}  // namespace ketwork::linalg::KETWORK_SIMD
