#include "linalg/builtin/complex_lanes.h"
#include "linalg/builtin/kernels.h"

namespace ketwork::linalg::KETWORK_SIMD {
namespace {

double dotOf(const double* x, const double* y, size_t count) {
  Doubles even{};
  Doubles odd{};
  size_t index = 0;
  for (; index + 2 * kLanes <= count; index += 2 * kLanes) {
    even += loadLanes(x + index) * loadLanes(y + index);
    odd += loadLanes(x + index + kLanes) * loadLanes(y + index + kLanes);
  }
  if (index + kLanes <= count) {
    even += loadLanes(x + index) * loadLanes(y + index);
    index += kLanes;
  }
  double rest = 0;
  for (; index < count; ++index) rest += x[index] * y[index];
  return sumOfLanes(even + odd) + rest;
}

Complex dotOf(const Complex* left, const Complex* right, size_t count) {
  const auto* x = reinterpret_cast<const double*>(left);
  const auto* y = reinterpret_cast<const double*>(right);
  DotSum<Complex> sum;
  size_t index = 0;
  for (; index + kLanes <= 2 * count; index += kLanes) sum.add(loadLanes(x + index), loadLanes(y + index));
  double re = sum.total().real();
  double im = sum.total().imag();
  for (; index < 2 * count; index += 2) {
    re += x[index] * y[index] + x[index + 1] * y[index + 1];
    im += x[index] * y[index + 1] - x[index + 1] * y[index];
  }
  return {re, im};
}

void addScaledTo(double* __restrict y, double factor, const double* x, size_t count) {
  for (size_t index = 0; index < count; ++index) y[index] += factor * x[index];
}

void addScaledTo(Complex* target, Complex factor, const Complex* source, size_t count) {
  auto* y = reinterpret_cast<double*>(target);
  const auto* x = reinterpret_cast<const double*>(source);
  const Factor<Complex> inLanes(factor);
  size_t index = 0;
  for (; index + kLanes <= 2 * count; index += kLanes) {
    storeLanes(y + index, inLanes.addTimes(loadLanes(y + index), loadLanes(x + index)));
  }
  for (; index < 2 * count; index += 2) {
    y[index] += factor.real() * x[index] - factor.imag() * x[index + 1];
    y[index + 1] += factor.real() * x[index + 1] + factor.imag() * x[index];
  }
}

}  // namespace

template <typename T>
T dotKernel(const T* x, const T* y, size_t count) {
  return dotOf(x, y, count);
}

template <typename T>
void addScaledKernel(T* y, T factor, const T* x, size_t count) {
  addScaledTo(y, factor, x, count);
}

template double dotKernel(const double*, const double*, size_t);
template Complex dotKernel(const Complex*, const Complex*, size_t);
template void addScaledKernel(double*, double, const double*, size_t);
template void addScaledKernel(Complex*, Complex, const Complex*, size_t);

}  // namespace ketwork::linalg::KETWORK_SIMD
