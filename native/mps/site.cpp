#include "mps/site.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/memory.h"
#include "linalg/vectors.h"

namespace ketwork::mps {
namespace {

/// Up to this side, a matrix is applied row by row, which skips its zeros and packs nothing.
constexpr size_t kLargestSmallMatrix = 16;

void addBlock(Site& sum, const Site& part, size_t firstLeft, size_t firstRight) {
  for (size_t row = 0; row < part.left * part.levels; ++row) {
    Complex* target = &sum.at(firstLeft + row / part.levels, row % part.levels, firstRight);
    for (size_t column = 0; column < part.right; ++column) target[column] += part.tall().stored(row, column);
  }
}

}  // namespace

Site::Site(size_t left, size_t levels, size_t right) : Site(left, levels, right, zeros(left * levels, right)) {}

void requireElements(double count) {
  constexpr double kTooFewToAsk = 1 << 16;
  if (count <= kTooFewToAsk) return;
  requireMemory(count * sizeof(Complex), "The next step on this matrix product state",
                "Lower `maxBond` or raise `cutoff`, or read fewer modes at once.");
}

Matrix zeros(size_t rows, size_t columns) {
  requireElements(static_cast<double>(rows) * static_cast<double>(columns));
  return {rows, columns};
}

Matrix times(View a, View b, const Settings& settings) {
  Matrix result = zeros(a.rows, b.columns);
  linalg::multiply(a, b, result.output(), 1, 0, settings);
  return result;
}

Matrix diagonalMatrix(std::span<const double> entries) {
  Matrix result = zeros(entries.size(), entries.size());
  for (size_t index = 0; index < entries.size(); ++index) result(index, index) = entries[index];
  return result;
}

double squaredNorm(std::span<const Complex> elements) {
  const auto* parts = reinterpret_cast<const double*>(elements.data());
  return linalg::dot(parts, parts, 2 * elements.size());
}

void scale(std::span<Complex> elements, Complex factor) {
  const auto [re, im] = std::pair(factor.real(), factor.imag());
  for (Complex& element : elements) {
    element = {re * element.real() - im * element.imag(), re * element.imag() + im * element.real()};
  }
}

double normalize(std::span<Complex> elements) {
  const double square = squaredNorm(elements);
  if (square > 1e-250 && square < 1e250) {
    scale(elements, 1 / std::sqrt(square));
    return std::sqrt(square);
  }
  double largest = 0;
  for (const Complex element : elements) {
    requireArgument(std::isfinite(std::abs(element)), "The numbers of this state overflow. Scale its tensors down.");
    largest = std::max(largest, std::abs(element));
  }
  if (largest == 0) {
    elements[0] = 1;
    return 0;
  }
  for (Complex& element : elements) element /= largest;
  return largest * normalize(elements);
}

Matrix applyToBlocks(View matrix, View blocks, const Settings& settings) {
  const size_t count = blocks.rows / matrix.columns;
  Matrix result = zeros(count * matrix.rows, blocks.columns);
  for (size_t index = 0; index < count; ++index) {
    const View source = blocks.rowRange(index * matrix.columns, matrix.columns);
    const linalg::View<Complex> target = result.output().rowRange(index * matrix.rows, matrix.rows);
    if (matrix.columns > kLargestSmallMatrix) {
      settings.throwIfCancelled();
      linalg::multiply(matrix, source, target, 1, 0, settings);
      continue;
    }
    for (size_t row = 0; row < matrix.rows; ++row) {
      for (size_t column = 0; column < matrix.columns; ++column) {
        const Complex factor = matrix.at(row, column);
        if (factor == 0.0) continue;
        linalg::addScaled(&target.stored(row, 0), factor, &source.stored(column, 0), blocks.columns);
      }
    }
  }
  return result;
}

std::vector<Site> directSum(const std::vector<Site>& first, const std::vector<Site>& second) {
  std::vector<Site> sites;
  for (size_t index = 0; index < first.size(); ++index) {
    const Site& upper = first[index];
    const Site& lower = second[index];
    const size_t firstLeft = index == 0 ? 0 : upper.left;
    const size_t firstRight = index + 1 == first.size() ? 0 : upper.right;
    Site& sum = sites.emplace_back(firstLeft + lower.left, upper.levels, firstRight + lower.right);
    addBlock(sum, upper, 0, 0);
    addBlock(sum, lower, firstLeft, firstRight);
  }
  return sites;
}

std::vector<size_t> risingOrder(std::span<const size_t> values) {
  std::vector<size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](size_t a, size_t b) { return values[a] < values[b]; });
  return order;
}

}  // namespace ketwork::mps
