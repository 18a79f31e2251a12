#pragma once

#include <complex>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace ketwork::linalg {

using Complex = std::complex<double>;

template <typename T>
using RealOf = decltype(std::abs(T{}));

template <typename T>
constexpr bool kIsComplex = !std::is_floating_point_v<T>;

/// Unlike `std::conj`, it leaves a real number real.
template <typename T>
T conjugate(T value) {
  if constexpr (kIsComplex<T>) {
    return std::conj(value);
  } else {
    return value;
  }
}

/// A matrix in memory that something else owns. Strides count elements.
template <typename T>
struct View {
  T* data;
  size_t rows;
  size_t columns;
  size_t rowStride = columns;
  size_t columnStride = 1;
  /// The matrix is the complex conjugate of what is stored. Only an input may be.
  bool conjugated = false;

  T& stored(size_t row, size_t column) const { return data[row * rowStride + column * columnStride]; }

  std::remove_const_t<T> at(size_t row, size_t column) const {
    return conjugated ? conjugate(stored(row, column)) : stored(row, column);
  }

  View transposed() const { return {data, columns, rows, columnStride, rowStride, conjugated}; }
  View adjoint() const { return {data, columns, rows, columnStride, rowStride, !conjugated}; }

  View block(size_t row, size_t column, size_t height, size_t width) const {
    return {data + row * rowStride + column * columnStride, height, width, rowStride, columnStride, conjugated};
  }
  View rowRange(size_t first, size_t count) const { return block(first, 0, count, columns); }
  View columnRange(size_t first, size_t count) const { return block(0, first, rows, count); }
};

/// A dense row-major matrix, which starts as zeros.
template <typename T>
class Matrix {
 public:
  Matrix() = default;
  Matrix(size_t rows, size_t columns) : rows_(rows), columns_(columns), elements_(rows * columns) {}

  /// A copy, which may widen or narrow the type.
  template <typename Source>
  explicit Matrix(View<Source> source) : Matrix(source.rows, source.columns) {
    for (size_t row = 0; row < rows_; ++row) {
      for (size_t column = 0; column < columns_; ++column) (*this)(row, column) = T(source.at(row, column));
    }
  }

  static Matrix identity(size_t size) {
    Matrix result(size, size);
    for (size_t index = 0; index < size; ++index) result(index, index) = 1;
    return result;
  }

  size_t rows() const { return rows_; }
  size_t columns() const { return columns_; }
  size_t size() const { return elements_.size(); }

  T* data() { return elements_.data(); }
  const T* data() const { return elements_.data(); }
  T* row(size_t index) { return data() + index * columns_; }
  const T* row(size_t index) const { return data() + index * columns_; }
  T& operator()(size_t row, size_t column) { return elements_[row * columns_ + column]; }
  const T& operator()(size_t row, size_t column) const { return elements_[row * columns_ + column]; }
  std::vector<T>& elements() { return elements_; }
  const std::vector<T>& elements() const { return elements_; }

  View<const T> view() const { return {data(), rows_, columns_}; }
  View<T> output() { return {data(), rows_, columns_}; }
  View<const T> transposed() const { return view().transposed(); }
  View<const T> adjoint() const { return view().adjoint(); }

 private:
  size_t rows_ = 0;
  size_t columns_ = 0;
  std::vector<T> elements_;
};

}  // namespace ketwork::linalg
