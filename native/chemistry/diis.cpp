#include "chemistry/diis.h"

#include <cmath>
#include <numeric>

namespace ketwork::chemistry {

Vector Diis::extrapolate(Vector trial, Vector error) {
  if (dot(error, error) == 0) return trial;
  if (trials_.size() == kCapacity) {
    trials_.pop_front();
    errors_.pop_front();
  }
  trials_.push_back(std::move(trial));
  errors_.push_back(std::move(error));
  const Vector shares = weights();
  Vector result(trials_.back().size());
  for (size_t index = 0; index < shares.size(); ++index) addScaled(result, shares[index], trials_[index]);
  return result;
}

/// Proportional to inverse(B) (1, 1, ...), where B holds the errors' inner products.
Vector Diis::weights() const {
  // B is scaled to a unit diagonal, since errors span many orders, and then kept from being singular.
  constexpr double kRidge = 1e-12;
  const size_t count = errors_.size();
  Vector scales;
  Matrix cosines(count, count);
  for (size_t row = 0; row < count; ++row) {
    scales.push_back(1 / std::sqrt(dot(errors_[row], errors_[row])));
    for (size_t column = 0; column <= row; ++column) {
      cosines(row, column) = cosines(column, row) = dot(errors_[row], errors_[column]) * scales[row] * scales[column];
    }
  }
  const auto [values, vectors] = linalg::hermitianEigen(cosines.view());
  Vector shares(count);
  for (size_t mode = 0; mode < count; ++mode) {
    double along = 0;
    for (size_t row = 0; row < count; ++row) along += vectors(row, mode) * scales[row];
    along /= std::abs(values[mode]) + kRidge;
    for (size_t row = 0; row < count; ++row) shares[row] += along * vectors(row, mode) * scales[row];
  }
  scale(shares, 1 / std::accumulate(shares.begin(), shares.end(), 0.0));
  return shares;
}

}  // namespace ketwork::chemistry
