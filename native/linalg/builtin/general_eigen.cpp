// Reflects to Hessenberg form, goes on to Schur form by shifted QR, and solves the triangle for its eigenvectors.

#include "linalg/builtin/decompositions.h"
#include "linalg/builtin/reflectors.h"

namespace ketwork::linalg::builtin {
namespace {

/// The unitary [[conj(cosine), conj(sine)], [-sine, cosine]], which takes (x, y) to (length, 0).
struct ComplexRotation {
  Complex cosine = 1;
  Complex sine = 0;

  ComplexRotation(Complex x, Complex y) {
    const double length = std::hypot(std::abs(x), std::abs(y));
    if (length < 1e-300) return;
    cosine = x / length;
    sine = y / length;
  }

  void applyFromLeft(Complex& upper, Complex& lower) const {
    const Complex first = upper;
    upper = std::conj(cosine) * first + std::conj(sine) * lower;
    lower = cosine * lower - sine * first;
  }

  /// Multiplies two columns by the adjoint.
  void applyFromRight(Complex* left, Complex* right, size_t count) const {
    for (size_t row = 0; row < count; ++row) {
      const Complex first = left[row];
      left[row] = cosine * first + sine * right[row];
      right[row] = std::conj(cosine) * right[row] - std::conj(sine) * first;
    }
  }
};

/// The matrix is always Z T Z*. Both are held by columns.
class Schur {
 public:
  Schur(Matrix<Complex> columns, const Settings& settings) : size_(columns.rows()), t_(std::move(columns)) {
    std::vector<Reflector<Complex>> reflectors;
    for (size_t step = 0; step + 2 < size_; ++step) {
      settings.throwIfCancelled();
      const Reflector<Complex>& reflector = reflectors.emplace_back(t_.row(step), step + 1, size_);
      reflector.applyFromLeft(t_, step + 1);
      reflector.applyFromRight(t_, 0);
      std::fill(t_.row(step) + step + 1, t_.row(step + 1), 0);
      at(step + 1, step) = reflector.beta;
    }
    z_ = reflectRows(reflectors, Matrix<double>::identity(size_), size_, settings);
    triangulate(settings);
  }

  GeneralEigen eigenpairs(const Settings& settings) {
    GeneralEigen result{std::vector<Complex>(size_), {}};
    Matrix<Complex> ofTriangle(size_, size_);
    for (size_t index = 0; index < size_; ++index) {
      settings.throwIfCancelled();
      result.values[index] = at(index, index);
      solveTriangle(index, ofTriangle.row(index));
    }
    result.vectors = product(z_.transposed(), ofTriangle.transposed(), settings);
    return result;
  }

 private:
  Complex& at(size_t row, size_t column) { return t_(column, row); }

  void triangulate(const Settings& settings) {
    size_t sweeps = 0;
    for (size_t last = size_ - 1; last > 0;) {
      size_t first = last;
      while (first > 0 && std::abs(at(first, first - 1)) > kEpsilon) --first;
      if (first > 0) at(first, first - 1) = 0;
      if (first == last) {
        --last;
        sweeps = 0;
        continue;
      }
      if (++sweeps > 10 * kMostSweepsForValue) throwNotConverged("eigenvalues");
      settings.throwIfCancelled();
      // An odd shift now and then breaks the cycles that a matrix such as a permutation falls into.
      const Complex odd = at(last, last) + Complex(0.75, 0.4) * std::abs(at(last, last - 1));
      sweep(first, last, sweeps % 10 == 0 ? odd : cornerEigenvalue(last));
    }
  }

  Complex cornerEigenvalue(size_t last) {
    const Complex half = (at(last - 1, last - 1) - at(last, last)) / 2.0;
    const Complex coupling = at(last - 1, last) * at(last, last - 1);
    const Complex root = std::sqrt(half * half + coupling);
    const Complex larger = std::abs(half + root) > std::abs(half - root) ? half + root : half - root;
    return larger == 0.0 ? at(last, last) : at(last, last) - coupling / larger;
  }

  void sweep(size_t first, size_t last, Complex shift) {
    for (size_t step = first; step < last; ++step) {
      const bool isFirst = step == first;
      const size_t from = isFirst ? step : step - 1;
      const ComplexRotation rotation(at(step, from) - (isFirst ? shift : 0), at(step + 1, from));
      for (size_t column = from; column < size_; ++column) {
        rotation.applyFromLeft(at(step, column), at(step + 1, column));
      }
      if (!isFirst) at(step + 1, from) = 0;
      rotation.applyFromRight(t_.row(step), t_.row(step + 1), std::min(step + 2, last) + 1);
      rotation.applyFromRight(z_.row(step), z_.row(step + 1), size_);
    }
  }

  /// Back substitution. Equal eigenvalues are moved a rounding error apart, so that the result stays finite.
  void solveTriangle(size_t index, Complex* vector) {
    constexpr double kTooLarge = 1e100;
    vector[index] = 1;
    for (size_t row = index; row > 0; --row) {
      addScaled(vector, -vector[row], t_.row(row), row);
      const Complex gap = at(row - 1, row - 1) - at(index, index);
      vector[row - 1] /= std::abs(gap) > kEpsilon ? gap : kEpsilon;
      if (std::abs(vector[row - 1]) < kTooLarge) continue;
      for (size_t element = 0; element <= index; ++element) vector[element] /= kTooLarge;
    }
    const double length = std::sqrt(dot(vector, vector, index + 1).real());
    for (size_t element = 0; element <= index; ++element) vector[element] /= length;
  }

  size_t size_;
  Matrix<Complex> t_;
  Matrix<Complex> z_;
};

}  // namespace

GeneralEigen generalEigen(Matrix<Complex> columns, const Settings& settings) {
  return Schur(std::move(columns), settings).eigenpairs(settings);
}

}  // namespace ketwork::linalg::builtin
