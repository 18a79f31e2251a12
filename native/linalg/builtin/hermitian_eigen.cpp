// Reflects to a real tridiagonal matrix, then chases its off-diagonal away by shifted QR.

#include "linalg/builtin/decompositions.h"
#include "linalg/builtin/reflectors.h"

namespace ketwork::linalg::builtin {
namespace {

/// What it began as is always transpose(vectors) T vectors, where `beside[i]` joins `diagonal[i]` to the next.
class Tridiagonal {
 public:
  std::vector<double> diagonal;
  std::vector<double> beside;
  Matrix<double> vectors;

  explicit Tridiagonal(size_t size) : diagonal(size), beside(size), vectors(Matrix<double>::identity(size)) {}

  void diagonalize(const Settings& settings) {
    double negligible = 0;
    for (size_t index = 0; index < diagonal.size(); ++index) {
      negligible = std::max(negligible, kEpsilon / 2 * (std::abs(diagonal[index]) + std::abs(beside[index])));
    }
    size_t sweepsLeft = kMostSweepsForValue * diagonal.size();
    for (size_t last = diagonal.size() - 1; last > 0;) {
      size_t first = last;
      while (first > 0 && std::abs(beside[first - 1]) > negligible) --first;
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
      rotation.applyToRows(vectors, step, step + 1);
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

}  // namespace

template <typename T>
HermitianEigen<T> hermitianEigen(Matrix<T> columns, const Settings& settings) {
  const size_t size = columns.rows();
  Tridiagonal band(size);
  std::vector<Reflector<T>> reflectors;
  for (size_t step = 0; step < size; ++step) {
    settings.throwIfCancelled();
    band.diagonal[step] = std::real(columns(step, step));
    if (step + 1 == size) break;
    const Reflector<T>& reflector = reflectors.emplace_back(columns.row(step), step + 1, size);
    reflector.applyFromLeft(columns, step + 1);
    reflector.applyFromRight(columns, step + 1);
    band.beside[step] = reflector.beta;
  }
  band.diagonalize(settings);
  const Matrix<T> vectors = reflectRows(reflectors, band.vectors, size, settings);
  return {std::move(band.diagonal), Matrix<T>(vectors.transposed())};
}

template HermitianEigen<double> hermitianEigen(Matrix<double>, const Settings&);
template HermitianEigen<Complex> hermitianEigen(Matrix<Complex>, const Settings&);

}  // namespace ketwork::linalg::builtin
