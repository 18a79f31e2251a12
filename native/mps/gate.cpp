#include "mps/gate.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "mps/split.h"

namespace ketwork::mps {
namespace {

/// An operator's site that hands its bond on, and keeps the levels from `firstLevel` up to `endLevel`.
Site passage(size_t bond, size_t levels, size_t firstLevel, size_t endLevel) {
  Site site(bond, levels * levels, bond);
  for (size_t index = 0; index < bond; ++index) {
    for (size_t level = firstLevel; level < endLevel; ++level) site.at(index, level * (levels + 1), index) = 1;
  }
  return site;
}

std::vector<Site> plusIdentity(const std::vector<Site>& sites, Complex coefficient, std::span<const size_t> levels) {
  std::vector<Site> identity;
  for (const size_t count : levels) identity.push_back(passage(1, count, 0, count));
  scale(identity[0].elements, coefficient);
  return directSum(identity, sites);
}

std::vector<size_t> pick(std::span<const size_t> values, std::span<const size_t> places) {
  std::vector<size_t> picked;
  for (const size_t place : places) picked.push_back(values[place]);
  return picked;
}

/// Makes the operator on a gate's targets, taken in rising order.
class TargetChain {
 public:
  TargetChain(const Gate& gate, std::span<const size_t> dimensions, const Settings& settings)
      : gate_(gate), levels_(pick(dimensions, gate.targets)), order_(risingOrder(gate.targets)), settings_(settings) {}

  /// The gate plus `shift` times the identity. A preparation is never shifted.
  std::vector<Site> build(double shift) const {
    if (gate_.form == Gate::Form::matrix) return ofMatrix(shift);
    return gate_.form == Gate::Form::rotation ? ofRotation(shift) : ofPreparation();
  }

 private:
  std::vector<Site> ofMatrix(double shift) const {
    const size_t size = std::accumulate(levels_.begin(), levels_.end(), size_t{1}, std::multiplies());
    std::vector<Complex> matrix = gate_.numbers;
    for (size_t index = 0; index < size; ++index) matrix[index * (size + 1)] += shift;
    std::vector<size_t> extents = levels_;
    extents.insert(extents.end(), levels_.begin(), levels_.end());
    std::vector<size_t> axes;
    std::vector<size_t> squares;
    for (const size_t target : order_) {
      axes.insert(axes.end(), {target, levels_.size() + target});
      squares.push_back(levels_[target] * levels_[target]);
    }
    return factorize(permuteAxes(matrix, extents, axes), squares, settings_);
  }

  std::vector<Site> ofRotation(double shift) const {
    std::vector<size_t> starts{1};
    for (const size_t count : levels_) starts.push_back(starts.back() + count * count);
    std::vector<Site> product;
    for (const size_t target : order_) {
      Site& site = product.emplace_back(1, levels_[target] * levels_[target], 1);
      std::copy_n(&gate_.numbers[starts[target]], site.levels, site.elements.begin());
    }
    return plusIdentity(product, gate_.numbers[0] + shift, pick(levels_, order_));
  }

  std::vector<Site> ofPreparation() const {
    std::vector<Site> sites;
    for (Site& state : factorize(permuteAxes(gate_.numbers, levels_, order_), pick(levels_, order_), settings_)) {
      Site& site = sites.emplace_back(state.left, state.levels * state.levels, state.right);
      for (size_t row = 0; row < state.left * state.levels; ++row) {
        std::copy_n(&state.tall().stored(row, 0), state.right, &site.elements[row * state.levels * state.right]);
      }
    }
    return sites;
  }

  const Gate& gate_;
  std::vector<size_t> levels_;
  std::vector<size_t> order_;
  const Settings& settings_;
};

/// The gate on `places`, which rise and include its sites. With controls it is 1 + projector (gate - 1).
std::vector<Site> chainOn(std::span<const size_t> places, const Gate& gate, std::span<const size_t> dimensions,
                          const Settings& settings) {
  const bool isControlled = !gate.controls.empty();
  std::vector<Site> onTargets = TargetChain(gate, dimensions, settings).build(isControlled ? -1 : 0);
  const std::vector<size_t> targets = pick(gate.targets, risingOrder(gate.targets));
  std::vector<Control> controls = gate.controls;
  std::sort(controls.begin(), controls.end(), [](Control a, Control b) { return a.site < b.site; });

  std::vector<Site> sites;
  size_t nextTarget = 0;
  auto control = controls.begin();
  for (const size_t place : places) {
    const size_t bond = sites.empty() ? 1 : sites.back().right;
    if (nextTarget < targets.size() && targets[nextTarget] == place) {
      sites.push_back(std::move(onTargets[nextTarget++]));
    } else if (control != controls.end() && control->site == place) {
      sites.push_back(passage(bond, dimensions[place], control->level, control->level + 1));
      ++control;
    } else {
      sites.push_back(passage(bond, dimensions[place], 0, dimensions[place]));
    }
  }
  return isControlled ? plusIdentity(sites, 1, pick(dimensions, places)) : sites;
}

}  // namespace

std::vector<size_t> Gate::sites() const {
  std::vector<size_t> all = targets;
  for (const Control& control : controls) all.push_back(control.site);
  std::sort(all.begin(), all.end());
  return all;
}

bool isUnitary(const Gate& gate, const Settings& settings) {
  constexpr double kTolerance = 1e-13;
  if (gate.form != Gate::Form::matrix) return gate.form == Gate::Form::rotation;
  const auto size = static_cast<size_t>(std::lround(std::sqrt(gate.numbers.size())));
  const View matrix{gate.numbers.data(), size, size};
  Matrix error = times(matrix, matrix.adjoint(), settings);
  for (size_t index = 0; index < size; ++index) error(index, index) -= 1;
  return squaredNorm(error.elements()) <= kTolerance * kTolerance * static_cast<double>(size);
}

Mpo toMpo(const Gate& gate, std::span<const size_t> dimensions, const Settings& settings) {
  const std::vector<size_t> touched = gate.sites();
  std::vector<size_t> span(touched.back() + 1 - touched.front());
  std::iota(span.begin(), span.end(), touched.front());
  return {touched.front(), chainOn(span, gate, dimensions, settings)};
}

Matrix toMatrix(const Gate& gate, std::span<const size_t> dimensions) {
  const std::vector<size_t> touched = gate.sites();
  const size_t levels = dimensions[touched[0]];
  if (gate.form == Gate::Form::matrix && gate.targets == touched) {
    const size_t size = touched.size() == 1 ? levels : levels * dimensions[touched[1]];
    return Matrix(View{gate.numbers.data(), size, size});
  }
  const std::vector<Site> sites = chainOn(touched, gate, dimensions, {});
  if (sites.size() == 1) return Matrix(View{sites[0].elements.data(), levels, levels});
  return mergePair(sites[0], levels, sites[1], dimensions[touched[1]]);
}

Matrix mergePair(const Site& first, size_t firstLevels, const Site& second, size_t secondLevels) {
  const size_t extents[] = {firstLevels, firstLevels, secondLevels, secondLevels};
  const size_t outputsFirst[] = {0, 2, 1, 3};
  Matrix matrix(firstLevels * secondLevels, firstLevels * secondLevels);
  matrix.elements() = permuteAxes(times(first.tall(), second.wide(), {}).elements(), extents, outputsFirst);
  return matrix;
}

}  // namespace ketwork::mps
