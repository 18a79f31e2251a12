#pragma once

#include <cuda_runtime.h>

#include "statevector/gate.h"

namespace ketwork::statevector::gpu {

/// A complex number that a kernel loads in one instruction.
template <typename Real>
struct alignas(2 * sizeof(Real)) Amplitude {
  Real re;
  Real im;

  static Amplitude from(Complex value) { return {static_cast<Real>(value.real()), static_cast<Real>(value.imag())}; }

  __host__ __device__ Amplitude operator+(Amplitude other) const { return {re + other.re, im + other.im}; }
  __host__ __device__ Amplitude operator-(Amplitude other) const { return {re - other.re, im - other.im}; }
  __host__ __device__ Amplitude operator*(Real factor) const { return {re * factor, im * factor}; }
  __host__ __device__ Amplitude operator*(Amplitude other) const {
    return {re * other.re - im * other.im, re * other.im + im * other.re};
  }

  __host__ __device__ Amplitude conjugate() const { return {re, -im}; }
  /// Sums are taken in double precision, whatever the state's.
  __host__ __device__ Amplitude<double> widen() const { return {re, im}; }
  __host__ __device__ double squaredNorm() const { return double{re} * re + double{im} * im; }
};

}  // namespace ketwork::statevector::gpu
