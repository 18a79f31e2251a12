#pragma once

#include <cuda_runtime.h>

#include <complex>

namespace ketwork::cuda {

/// A complex number that a kernel loads in one instruction.
template <typename Real>
struct alignas(2 * sizeof(Real)) Complex {
  Real re;
  Real im;

  static Complex from(std::complex<double> value) {
    return {static_cast<Real>(value.real()), static_cast<Real>(value.imag())};
  }

  __host__ __device__ Complex operator+(Complex other) const { return {re + other.re, im + other.im}; }
  __host__ __device__ Complex operator-(Complex other) const { return {re - other.re, im - other.im}; }
  __host__ __device__ Complex operator*(Real factor) const { return {re * factor, im * factor}; }
  __host__ __device__ Complex operator*(Complex other) const {
    return {re * other.re - im * other.im, re * other.im + im * other.re};
  }

  __host__ __device__ Complex conjugate() const { return {re, -im}; }
  /// For sums that are taken in double precision, whatever that of their terms.
  __host__ __device__ Complex<double> widen() const { return {re, im}; }
  __host__ __device__ double squaredNorm() const { return double{re} * re + double{im} * im; }
};

}  // namespace ketwork::cuda
