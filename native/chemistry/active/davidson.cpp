#include "chemistry/active/davidson.h"

#include <algorithm>
#include <cmath>

#include "common/error.h"
#include "common/rounding.h"
#include "common/thread_pool.h"
#include "linalg/vectors.h"

namespace ketwork::chemistry {
namespace {

constexpr size_t kMostIterations = 3000;

/// A large subspace helps where low states crowd together, as they do when bonds break.
size_t capacityFor(double length) {
  constexpr double kWantedElements = 1e7;
  return static_cast<size_t>(std::clamp(kWantedElements / length, 8.0, 48.0));
}

Vector combine(const std::vector<Vector>& vectors, MatrixView weights) {
  constexpr size_t kPiece = 1 << 12;
  Vector sum(vectors[0].size());
  parallelFor(dividedUp(sum.size(), kPiece), [&](size_t piece) {
    const size_t first = piece * kPiece;
    const size_t count = std::min(kPiece, sum.size() - first);
    for (size_t index = 0; index < vectors.size(); ++index) {
      linalg::addScaled(sum.data() + first, weights.at(index, 0), vectors[index].data() + first, count);
    }
  });
  return sum;
}

/// Orthonormal vectors, their images, and the operator between them.
class Subspace {
 public:
  explicit Subspace(size_t length) : projected_(capacityFor(length), capacityFor(length)) {}

  /// False if next to nothing of `vector` lies outside.
  bool orthonormalize(Vector& vector) const {
    constexpr double kLeastShare = 1e-6;
    const double before = std::sqrt(dot(vector, vector));
    for (int pass = 0; pass < 2; ++pass) {
      for (const Vector& member : basis_) addScaled(vector, -dot(member, vector), member);
    }
    const double after = std::sqrt(dot(vector, vector));
    scale(vector, 1 / after);
    return after > kLeastShare * before;
  }

  void add(Vector vector, Vector image) {
    const size_t last = basis_.size();
    basis_.push_back(std::move(vector));
    for (size_t index = 0; index <= last; ++index) {
      projected_(index, last) = projected_(last, index) = dot(basis_[index], image);
    }
    images_.push_back(std::move(image));
  }

  /// The lowest Ritz pair and its residual. A full subspace shrinks to its lowest few Ritz vectors.
  Eigenpair lowest(Vector& residual) {
    const auto [values, weights] = linalg::hermitianEigen(projected_.view().block(0, 0, basis_.size(), basis_.size()));
    Eigenpair pair{values[0], combine(basis_, weights.view())};
    residual = combine(images_, weights.view());
    addScaled(residual, -pair.value, pair.vector);
    if (basis_.size() == projected_.rows()) {
      Subspace smaller(residual.size());
      for (size_t kept = 0; kept < basis_.size() / 4; ++kept) {
        const MatrixView column = weights.view().columnRange(kept, 1);
        smaller.add(combine(basis_, column), combine(images_, column));
      }
      *this = std::move(smaller);
    }
    return pair;
  }

 private:
  std::vector<Vector> basis_;
  std::vector<Vector> images_;
  Matrix projected_;
};

}  // namespace

size_t davidsonVectors(double length) {
  return capacityFor(length) * 5 / 2 + 4;
}

Eigenpair lowestEigenpair(const std::function<Vector(const Vector&)>& apply, const Vector& diagonal, Vector guess,
                          double tolerance) {
  // Keeping the preconditioner positive makes every step go downhill.
  constexpr double kLeastGap = 1e-2;
  Subspace subspace(guess.size());
  Vector next = std::move(guess);
  subspace.orthonormalize(next);
  for (size_t iteration = 0; iteration < kMostIterations; ++iteration) {
    Vector image = apply(next);
    subspace.add(std::move(next), std::move(image));
    Vector residual;
    Eigenpair pair = subspace.lowest(residual);
    if (dot(residual, residual) < tolerance * tolerance) return pair;
    next = residual;
    for (size_t index = 0; index < next.size(); ++index) {
      next[index] /= std::max(std::abs(diagonal[index] - pair.value), kLeastGap);
    }
    if (subspace.orthonormalize(next)) continue;
    next = std::move(residual);
    if (!subspace.orthonormalize(next)) break;
  }
  throw Error("NOT_CONVERGED", "The configuration interaction did not converge. Try another active space.");
}

}  // namespace ketwork::chemistry
