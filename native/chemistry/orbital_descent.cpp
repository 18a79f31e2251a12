#include "chemistry/orbital_descent.h"

#include <algorithm>
#include <cmath>
#include <deque>

namespace ketwork::chemistry {
namespace {

/// In radians. Short steps keep to the valley that the start is in.
constexpr double kLongestStep = 0.3;

/// The Taylor series is enough, since no step is long.
BySpin rotated(const BySpin& orbitals, const Vector& angles) {
  constexpr int kTerms = 12;
  BySpin result = orbitals;
  auto angle = angles.begin();
  for (Matrix& sum : result) {
    Matrix generator(sum.columns(), sum.columns());
    for (size_t p = 0; p < generator.rows(); ++p) {
      for (size_t q = 0; q < p; ++q) generator(p, q) = *angle++;
    }
    addTranspose(generator, -1);
    Matrix term = sum;
    for (int power = 1; power <= kTerms; ++power) {
      term = linalg::product(term.view(), generator.view());
      scale(term.elements(), 1.0 / power);
      addScaled(sum, 1, term);
    }
  }
  return result;
}

class History {
 public:
  void add(Vector step, Vector change) {
    constexpr size_t kCapacity = 40;
    const double product = dot(step, change);
    if (product <= 0) return;
    if (entries_.size() == kCapacity) entries_.pop_front();
    entries_.push_back({std::move(step), std::move(change), product});
  }

  Vector direction(const OrbitalSlope& slope) const {
    Vector result = slope.gradient;
    Vector shares(entries_.size());
    for (size_t index = entries_.size(); index-- > 0;) {
      shares[index] = dot(entries_[index].step, result) / entries_[index].product;
      addScaled(result, -shares[index], entries_[index].change);
    }
    for (size_t index = 0; index < result.size(); ++index) result[index] /= slope.curvature[index];
    for (size_t index = 0; index < entries_.size(); ++index) {
      const Entry& entry = entries_[index];
      addScaled(result, shares[index] - dot(entry.change, result) / entry.product, entry.step);
    }
    scale(result, -1);
    return result;
  }

 private:
  struct Entry {
    Vector step;
    Vector change;
    double product;
  };
  std::deque<Entry> entries_;
};

}  // namespace

void OrbitalSlope::append(const Matrix& generalized, const Vector& levels, const Vector& occupations,
                          const std::vector<int>& groups) {
  constexpr double kLeastCurvature = 0.02;
  for (size_t p = 0; p < levels.size(); ++p) {
    for (size_t q = 0; q < p; ++q) {
      gradient.push_back(groups[p] == groups[q] ? 0 : 2 * (generalized(p, q) - generalized(q, p)));
      const double half =
          occupations[q] * levels[p] + occupations[p] * levels[q] - generalized(p, p) - generalized(q, q);
      curvature.push_back(std::max(2 * std::abs(half), kLeastCurvature));
    }
  }
}

std::optional<double> descend(BySpin& orbitals, const std::function<OrbitalSlope(const BySpin&)>& evaluate,
                              double tolerance, size_t mostSteps) {
  constexpr double kEnergyNoise = 1e-14;
  OrbitalSlope slope = evaluate(orbitals);
  History history;
  double radius = kLongestStep;
  for (size_t steps = 0; largestMagnitude(slope.gradient) >= tolerance; ++steps) {
    if (steps == mostSteps) return std::nullopt;
    Vector step = history.direction(slope);
    const double length = std::sqrt(dot(step, step));
    scale(step, std::min(1.0, radius / length));
    BySpin trial = rotated(orbitals, step);
    OrbitalSlope next = evaluate(trial);
    Vector change = next.gradient;
    addScaled(change, -1, slope.gradient);
    history.add(std::move(step), std::move(change));
    if (next.energy > slope.energy + kEnergyNoise * (100 + std::abs(slope.energy))) {
      radius = std::min(radius, length) / 2;
      continue;
    }
    radius = std::min(2 * radius, kLongestStep);
    orbitals = std::move(trial);
    slope = std::move(next);
  }
  return slope.energy;
}

}  // namespace ketwork::chemistry
