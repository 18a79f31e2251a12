#include "chemistry/integrals/tables.h"

#include <cmath>
#include <iterator>

namespace ketwork::chemistry {
namespace {

std::vector<Powers> allHermiteOrders() {
  std::vector<Powers> all(hermiteCount(kMaxQuartetOrder));
  for (int x = 0; x <= kMaxQuartetOrder; ++x) {
    for (int y = 0; x + y <= kMaxQuartetOrder; ++y) {
      for (int z = 0; x + y + z <= kMaxQuartetOrder; ++z) all[hermiteIndex({x, y, z})] = {x, y, z};
    }
  }
  return all;
}

Tables::Step stepTo(Powers orders) {
  Tables::Step step{};
  step.order = orders[0] + orders[1] + orders[2];
  while (orders[step.axis] == 0) ++step.axis;
  step.weight = --orders[step.axis];
  step.parent = hermiteIndex(orders);
  if (orders[step.axis]-- > 0) step.grandparent = hermiteIndex(orders);
  return step;
}

/// Sums the series of the highest order, whose terms are all positive, and recurs downward, which is stable.
Tables::GridPoint gridPointAt(double t) {
  Tables::GridPoint point{std::exp(-t), {}};
  const int highest = std::size(point.boys) - 1;
  double sum = 0;
  double term = 1.0 / (2 * highest + 1);
  for (int divisor = 2 * highest + 3; term > 1e-17 * sum; divisor += 2) {
    sum += term;
    term *= 2 * t / divisor;
  }
  point.boys[highest] = point.decay * sum;
  for (int n = highest; n > 0; --n) point.boys[n - 1] = (2 * t * point.boys[n] + point.decay) / (2 * n - 1);
  return point;
}

void fill(Tables& tables) {
  const std::vector<Powers> orders = allHermiteOrders();
  for (size_t index = 1; index < orders.size(); ++index) tables.steps[index] = stepTo(orders[index]);
  for (size_t first = 0; first < std::size(tables.sums); ++first) {
    for (size_t second = 0; second < std::size(tables.sums); ++second) {
      const Powers& a = orders[first];
      const Powers& b = orders[second];
      tables.sums[first][second] = hermiteIndex({a[0] + b[0], a[1] + b[1], a[2] + b[2]});
    }
  }
  for (size_t index = 0; index < std::size(tables.grid); ++index) {
    tables.grid[index] = gridPointAt(static_cast<double>(index) / Tables::kPointsInUnit);
  }
}

}  // namespace

const Tables& Tables::get() {
  static Tables tables;
  static const Tables& filled = (fill(tables), tables);
  return filled;
}

}  // namespace ketwork::chemistry
