#include "chemistry/integrals/shell_pair.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "chemistry/integrals/tables.h"
#include "chemistry/matrices.h"

namespace ketwork::chemistry {
namespace {

using std::numbers::pi;

/// A repulsion integral has the factor 2 pi^(5/2) / (p q sqrt(p + q)). Each side's coefficients carry their share.
double repulsionFactor(double exponent) {
  static const double numerator = std::sqrt(2 * std::pow(pi, 2.5));
  return numerator / exponent;
}

/// Along one axis, the Hermite coefficients of (x - A)^i (x - B)^j times a Gaussian at P.
class AxisExpansion {
 public:
  /// Goes two higher in j, for the kinetic energy.
  AxisExpansion(std::array<int, 2> highest, double exponent, double fromFirst, double fromSecond) {
    values_[0][0][0] = 1;
    for (int i = 0; i <= highest[0]; ++i) {
      if (i > 0) raise(values_[i - 1][0], i - 1, exponent, fromFirst, values_[i][0]);
      for (int j = 1; j <= highest[1] + 2; ++j)
        raise(values_[i][j - 1], i + j - 1, exponent, fromSecond, values_[i][j]);
    }
  }

  double at(int i, int j, int order) const { return values_[i][j][order]; }

  /// Minus half the second derivative of the second factor, whose exponent is `b`.
  double kinetic(int i, int j, double b) const {
    const double lowered = j < 2 ? 0 : j * (j - 1) * at(i, j - 2, 0) / 2;
    return b * (2 * j + 1) * at(i, j, 0) - 2 * b * b * at(i, j + 2, 0) - lowered;
  }

 private:
  static void raise(const double* from, int order, double exponent, double distance, double* to) {
    std::fill_n(to, order + 2, 0);
    for (int t = 0; t <= order; ++t) {
      to[t + 1] += from[t] / (2 * exponent);
      to[t] += distance * from[t];
      if (t > 0) to[t - 1] += t * from[t];
    }
  }

  double values_[kMaxAngularMomentum + 1][kMaxAngularMomentum + 3][kMaxPairOrder + 3];
};

std::vector<std::pair<size_t, std::vector<Monomial>>> functionsOf(const Shell& shell) {
  std::vector<std::pair<size_t, std::vector<Monomial>>> functions;
  for (size_t contraction = 0; contraction < shell.contractions.size(); ++contraction) {
    const int l = shell.contractions[contraction].l;
    for (int m = -l; m <= l; ++m) functions.emplace_back(contraction, solidHarmonic(l, m));
  }
  return functions;
}

}  // namespace

PairRecipe::PairRecipe(const Shell& first, const Shell& second) {
  for (const Contraction& contraction : first.contractions) highestL_[0] = std::max(highestL_[0], contraction.l);
  for (const Contraction& contraction : second.contractions) highestL_[1] = std::max(highestL_[1], contraction.l);
  layout_.order = highestL_[0] + highestL_[1];
  layout_.starts.push_back(0);
  const auto seconds = functionsOf(second);
  for (const auto& [firstContraction, firstMonomials] : functionsOf(first)) {
    for (const auto& [secondContraction, secondMonomials] : seconds) {
      addProduct({firstContraction, secondContraction}, firstMonomials, secondMonomials);
    }
  }
}

void PairRecipe::addProduct(std::array<size_t, 2> contractions, const std::vector<Monomial>& first,
                            const std::vector<Monomial>& second) {
  std::vector<uint16_t>& hermites = layout_.hermites;
  const auto termOf = [&](Powers orders) -> size_t {
    const uint16_t hermite = hermiteIndex(orders);
    const size_t term = std::find(hermites.begin() + layout_.starts.back(), hermites.end(), hermite) - hermites.begin();
    if (term == hermites.size()) hermites.push_back(hermite);
    return term;
  };
  for (const auto& [firstWeight, i] : first) {
    for (const auto& [secondWeight, j] : second) {
      const Powers span = {i[0] + j[0] + 1, i[1] + j[1] + 1, i[2] + j[2] + 1};
      for (int n = 0; n < span[0] * span[1] * span[2]; ++n) {
        const Powers orders = {n % span[0], n / span[0] % span[1], n / (span[0] * span[1])};
        parts_.push_back(
            {firstWeight * secondWeight, layout_.productCount(), termOf(orders), contractions, i, j, orders});
      }
    }
  }
  layout_.starts.push_back(hermites.size());
}

/// By Schwarz's inequality: the greatest, over products, of a bound on the square root of its repulsion with itself.
double PairRecipe::boundOf(const std::vector<double>& record) const {
  const double p = record[0];
  double norms[kMaxPairOrder + 1];
  double power = 1 / std::sqrt(2 * p);
  for (int n = 0; n <= layout_.order; ++n, power *= p) norms[n] = std::sqrt(power * oddFactorial(n) / (2 * n + 1));
  const Tables& tables = Tables::get();
  double bound = 0;
  for (size_t product = 0; product < layout_.productCount(); ++product) {
    double sum = 0;
    for (size_t term = layout_.starts[product]; term < layout_.starts[product + 1]; ++term) {
      sum += std::abs(record[Distributions::kHeader + term]) * norms[tables.steps[layout_.hermites[term]].order];
    }
    bound = std::max(bound, sum);
  }
  return bound;
}

PairRecipe::Primitive PairRecipe::expandPrimitives(const PlacedShell& first, size_t a, const PlacedShell& second,
                                                   size_t b, ShellPair& pair) const {
  const double alpha = first.shell->exponents[a];
  const double beta = second.shell->exponents[b];
  const double p = alpha + beta;
  std::vector<double> record(pair.distributions.recordLength());
  record[0] = p;
  double square = 0;
  const auto along = [&](size_t axis) {
    const double distance = second.center[axis] - first.center[axis];
    square += distance * distance;
    record[1 + axis] = first.center[axis] + beta / p * distance;
    return AxisExpansion(highestL_, p, beta / p * distance, -alpha / p * distance);
  };
  const AxisExpansion axes[3] = {along(0), along(1), along(2)};
  const double decay = std::exp(-alpha * beta / p * square);
  const double volume = pi / p * std::sqrt(pi / p);
  const double factor = repulsionFactor(p);

  for (const Part& part : parts_) {
    const double weight = part.weight * decay * first.shell->contractions[part.contractions[0]].coefficients[a] *
                          second.shell->contractions[part.contractions[1]].coefficients[b];
    const auto plain = [&](size_t axis) {
      return axes[axis].at(part.first[axis], part.second[axis], part.hermite[axis]);
    };
    const auto kinetic = [&](size_t axis) { return axes[axis].kinetic(part.first[axis], part.second[axis], beta); };
    const double x = plain(0), y = plain(1), z = plain(2);
    record[Distributions::kHeader + part.term] += weight * factor * x * y * z;
    if (part.hermite != Powers{}) continue;
    pair.overlap[part.product] += weight * volume * x * y * z;
    pair.kinetic[part.product] += weight * volume * (kinetic(0) * y * z + x * kinetic(1) * z + x * y * kinetic(2));
  }
  const double bound = boundOf(record);
  return {std::move(record), bound};
}

ShellPair PairRecipe::expand(const PlacedShell& first, const PlacedShell& second) const {
  // Far enough under `kNegligibleIntegral` to allow for the attraction of a heavy nucleus.
  constexpr double kNegligibleBound = 1e-15;
  const size_t products = layout_.productCount();
  ShellPair pair{{&layout_, {}, {}}, {}, Vector(products), Vector(products)};
  const size_t width = second.shell->functionCount();
  for (size_t product = 0; product < products; ++product) {
    pair.indices.push_back(pairIndex(first.firstFunction + product / width, second.firstFunction + product % width));
  }
  std::vector<Primitive> primitives;
  for (size_t a = 0; a < first.shell->exponents.size(); ++a) {
    for (size_t b = 0; b < second.shell->exponents.size(); ++b) {
      Primitive primitive = expandPrimitives(first, a, second, b, pair);
      if (primitive.bound > kNegligibleBound) primitives.push_back(std::move(primitive));
    }
  }
  std::sort(primitives.begin(), primitives.end(), [](const auto& x, const auto& y) { return x.bound > y.bound; });
  for (const auto& [record, bound] : primitives) {
    pair.distributions.records.insert(pair.distributions.records.end(), record.begin(), record.end());
    pair.distributions.bounds.push_back(bound);
  }
  return pair;
}

Distributions pointCharge(const Atom& atom) {
  // So narrow a Gaussian is a point, to within rounding error.
  constexpr double kExponent = 1e30;
  constexpr double kNeverScreened = 1e30;
  static const Layout layout{0, {0, 1}, {0}};
  const double coefficient = -atom.charge * std::pow(kExponent / pi, 1.5) * repulsionFactor(kExponent);
  const auto [x, y, z] = atom.position;
  return {&layout, {kExponent, x, y, z, coefficient}, {kNeverScreened}};
}

}  // namespace ketwork::chemistry
