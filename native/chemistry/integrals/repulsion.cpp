#include "chemistry/integrals/repulsion.h"

#include <algorithm>

#include "chemistry/integrals/kernels.h"
#include "common/rounding.h"
#include "common/thread_pool.h"
#include "linalg/vectors.h"

namespace ketwork::chemistry {
namespace {

/// Rows that are read down a column are taken this many at a time, so that whole cache lines are used.
constexpr size_t kRowsAtOnce = 16;

/// Takes packed symmetric matrices over basis functions to their elements between pairs of orbitals.
class Projector {
 public:
  explicit Projector(const OrbitalPairs& pairs)
      : pairs_(pairs),
        square_(pairs.first.rows, pairs.first.rows),
        half_(pairs.first.columns, pairs.first.rows),
        whole_(pairs.first.columns, pairs.second.columns) {}

  void project(const double* packed, double* result) {
    for (size_t row = 0; row < square_.rows(); ++row, packed += row) {
      std::copy_n(packed, row + 1, square_.row(row));
      for (size_t column = 0; column < row; ++column) square_(column, row) = packed[column];
    }
    linalg::multiply(pairs_.first.transposed(), square_.view(), half_.output());
    linalg::multiply(half_.view(), pairs_.second, whole_.output());
    for (size_t row = 0; row < whole_.rows(); ++row) {
      result = std::copy_n(whole_.row(row), pairs_.isPacked ? row + 1 : whole_.columns(), result);
    }
  }

 private:
  const OrbitalPairs& pairs_;
  Matrix square_;
  Matrix half_;
  Matrix whole_;
};

/// Projects `count` packed matrices, which `fetch(first, rows)` supplies a few at a time, and gives a row for each.
template <typename Fetch>
Matrix projectAll(size_t count, const OrbitalPairs& pairs, const Context& context, const Fetch& fetch) {
  constexpr size_t kMostTasks = 64;
  Matrix result(count, pairs.count());
  const size_t runs = dividedUp(count, kRowsAtOnce);
  const size_t tasks = std::min({runs, kMostTasks, static_cast<size_t>(4 * threadCount())});
  parallelFor(tasks, [&](size_t task) {
    Projector projector(pairs);
    Matrix rows(kRowsAtOnce, pairCount(pairs.first.rows));
    for (size_t first = task * kRowsAtOnce; first < count; first += tasks * kRowsAtOnce) {
      context.progress.throwIfCancelled();
      const size_t height = std::min(kRowsAtOnce, count - first);
      fetch(first, rows.output().rowRange(0, height));
      for (size_t row = 0; row < height; ++row) projector.project(rows.row(row), result.row(first + row));
    }
  });
  return result;
}

}  // namespace

Repulsion::Repulsion(size_t functions, const Context& context) : functions_(functions) {
  const auto pairs = static_cast<double>(pairCount(functions));
  context.requireMemory(pairs * (pairs + 1) / 2 * sizeof(double),
                        "Holding the integrals of " + std::to_string(functions) + " basis functions",
                        "Use a smaller basis set.");
  values_ = ZeroedBuffer((pairCount(pairCount(functions)) + kFockPadding) * sizeof(double));
}

CoulombAndExchange Repulsion::contract(const Matrix& density) const {
  const size_t size = functions_;
  const size_t stride = roundedUp(size, kFockPadding);
  AlignedVector<double> padded(size * stride);
  for (size_t row = 0; row < size; ++row) std::copy_n(density.row(row), size, padded.data() + row * stride);

  // Each task has sums of its own, J and then K, and their number depends on the size alone.
  std::vector<AlignedVector<double>> sums(std::clamp<size_t>(size / 4, 4, 64) - 3);
  parallelFor(sums.size(), [&](size_t task) {
    sums[task].resize(2 * padded.size());
    double* coulomb = sums[task].data();
    for (size_t fromEnd = task; fromEnd < size; fromEnd += sums.size()) {
      const size_t i = size - 1 - fromEnd;
      const double* integrals = values_.as<double>() + pairCount(pairCount(i));
      KETWORK_PICK_SIMD(fockKernel)(integrals, i, padded.data(), stride, coulomb, coulomb + padded.size());
    }
  });
  AlignedVector<double>& total = sums[0];
  for (size_t task = 1; task < sums.size(); ++task) linalg::addScaled(total.data(), 1, sums[task].data(), total.size());
  CoulombAndExchange result{Matrix(MatrixView{total.data(), size, size, stride}),
                            Matrix(MatrixView{total.data() + padded.size(), size, size, stride})};
  addTranspose(result.coulomb, 1);
  addTranspose(result.exchange, 1);
  return result;
}

void Repulsion::copyRows(size_t first, linalg::View<double> rows) const {
  const double* values = values_.as<double>();
  for (size_t row = 0; row < rows.rows; ++row) {
    std::copy_n(values + pairCount(first + row), first + row + 1, &rows.stored(row, 0));
  }
  for (size_t column = first + 1; column < rows.columns; ++column) {
    const double* mirrored = values + pairCount(column) + first;
    for (size_t row = 0; row < std::min(rows.rows, column - first); ++row) rows.stored(row, column) = mirrored[row];
  }
}

Matrix Repulsion::transform(const OrbitalPairs& left, const OrbitalPairs& right, const Context& context) const {
  const size_t pairs = pairCount(functions_);
  context.requireMemory(1.0 * sizeof(double) * left.count() * (pairs + right.count()),
                        "Transforming the integrals to orbitals", "Use a smaller basis set or active space.");
  const Matrix half = projectAll(pairs, left, context, [&](size_t first, auto rows) { copyRows(first, rows); });
  return projectAll(left.count(), right, context, [&](size_t first, linalg::View<double> rows) {
    for (size_t pair = 0; pair < pairs; ++pair) {
      for (size_t row = 0; row < rows.rows; ++row) rows.stored(row, pair) = half(pair, first + row);
    }
  });
}

}  // namespace ketwork::chemistry
