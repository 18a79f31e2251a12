// Reflects to a real tridiagonal matrix, then chases its off-diagonal away by shifted QR.

#include "linalg/builtin/decompositions.h"
#include "linalg/builtin/reduction.h"
#include "linalg/builtin/rotations.h"

namespace ketwork::linalg::builtin {
namespace {

/// What it began as is always transpose(vectors) T vectors, where `beside[i]` joins `diagonal[i]` to the next.
class Tridiagonal {
 public:
  std::vector<double> diagonal;
  std::vector<double> beside;
  RotatedRows vectors;

  explicit Tridiagonal(size_t size) : diagonal(size), beside(size), vectors(size) {}

  void diagonalize(const Settings& settings) {
    double negligible = 0;
    for (size_t index = 0; index < diagonal.size(); ++index) {
      negligible = std::max(negligible, kEpsilon / 2 * (std::abs(diagonal[index]) + std::abs(beside[index])));
    }
    size_t sweepsLeft = kMostSweepsForValue * diagonal.size();
    for (size_t last = diagonal.size() - 1; last > 0;) {
      size_t first = last;
      while (first > 0 && joins(beside[first - 1], diagonal[first - 1], diagonal[first], negligible)) --first;
      if (first == last) {
        --last;
        continue;
      }
      if (sweepsLeft-- == 0) throwNotConverged("eigenvalues");
      settings.throwIfCancelled();
      sweep(first, last);
    }
  }

 private:
  void sweep(size_t first, size_t last) {
    double kept = diagonal[first] - wilkinsonShift(diagonal[last - 1], beside[last - 1], diagonal[last]);
    double bulge = beside[first];
    for (size_t step = first; step < last; ++step) {
      const Rotation rotation(kept, bulge);
      vectors.rotate(rotation, step, step + 1);
      if (step > first) beside[step - 1] = rotation.length;
      const double mixed = rotation.sine * (diagonal[step + 1] - diagonal[step]) + 2 * rotation.cosine * beside[step];
      diagonal[step] += rotation.sine * mixed;
      diagonal[step + 1] -= rotation.sine * mixed;
      kept = beside[step] = rotation.cosine * mixed - beside[step];
      bulge = rotation.sine * beside[step + 1];
      beside[step + 1] *= rotation.cosine;
    }
  }
};

template <typename T>
std::vector<Reflector<T>> reduce(const Matrix<T>& columns, Tridiagonal& band, const Settings& settings) {
  const size_t size = columns.rows();
  Reduction<T> work(columns);
  std::vector<Reflector<T>> reflectors;
  for (size_t step = 0; step < size; ++step) {
    settings.throwIfCancelled();
    work.subtractOuter(step, work.v, work.w);
    work.subtractOuter(step, work.w, work.v);
    band.diagonal[step] = std::real(work.column(step)[step]);
    if (step + 1 == size) break;
    const Reflector<T>& reflector = reflectors.emplace_back(work.column(step), step + 1, size);
    band.beside[step] = reflector.beta;
    KETWORK_PICK_SIMD(hermitianPass<T>)(work.beginPass(step, reflector));

    // H* A H is A - u w* - w u*, where w is tau A u - |tau|^2 (u* A u) u / 2.
    const size_t count = size - step - 1;
    const double mean = std::real(dot(&work.u[step + 1], &work.image[step + 1], count));
    std::fill(work.w.begin(), work.w.end(), T{0});
    addScaled(&work.w[step + 1], reflector.tau, &work.image[step + 1], count);
    addScaled(&work.w[step + 1], -std::norm(reflector.tau) * mean / 2, &work.u[step + 1], count);
    std::swap(work.u, work.v);
  }
  return reflectors;
}

}  // namespace

template <typename T>
HermitianEigen<T> hermitianEigen(const Matrix<T>& columns, const Settings& settings) {
  Tridiagonal band(columns.rows());
  const std::vector<Reflector<T>> reflectors = reduce(columns, band, settings);
  band.diagonalize(settings);
  const Matrix<T> vectors = reflectRows(reflectors, band.vectors.finish(), columns.rows(), settings);
  return {std::move(band.diagonal), Matrix<T>(vectors.transposed())};
}

template HermitianEigen<double> hermitianEigen(const Matrix<double>&, const Settings&);
template HermitianEigen<Complex> hermitianEigen(const Matrix<Complex>&, const Settings&);

}  // namespace ketwork::linalg::builtin
