// What the built-in decompositions and LAPACK's share: checking, scaling, the choice between them, and the order of
// the results. Where LAPACK does not converge, the built-in routine is tried.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "common/memory.h"
#include "linalg/builtin/decompositions.h"
#include "linalg/right_svd.h"
#include "linalg/system/lapack.h"

namespace ketwork::linalg {
namespace {

/// The shorter side from which LAPACK is the faster.
constexpr size_t kLeastSizeForSystem = 384;
constexpr size_t kLeastSizeForSystemsGeneralEigen = 128;

template <typename T>
using Wide = std::conditional_t<kIsComplex<T>, Complex, double>;

template <typename T, typename Source>
Matrix<T> converted(Matrix<Source> matrix) {
  if constexpr (std::is_same_v<T, Source>) {
    return matrix;
  } else {
    return Matrix<T>(matrix.view());
  }
}

/// The transpose of a matrix, divided by `scale`: a power of two that keeps squares from overflow and underflow.
template <typename T>
struct Problem {
  Matrix<T> columns;
  double scale = 1;
  const SystemLibrary* library;

  template <typename Source>
  Problem(View<const Source> matrix, const Settings& settings, size_t leastSizeForSystem = kLeastSizeForSystem)
      : library(libraryFor(settings.routines, std::min(matrix.rows, matrix.columns) >= leastSizeForSystem)) {
    constexpr double kCopiesHeld = 8;
    requireMemory(kCopiesHeld * sizeof(T) * matrix.rows * matrix.columns, "The decomposition", "Use a smaller matrix.");
    columns = Matrix<T>(matrix.transposed());
    double largest = 0;
    for (const T& element : columns.elements()) {
      requireArgument(std::isfinite(std::real(element)) && std::isfinite(std::imag(element)),
                      "A matrix to decompose must hold only finite numbers, but has a NaN or an infinity.");
      largest = std::max({largest, std::abs(std::real(element)), std::abs(std::imag(element))});
    }
    if (largest > 0) scale = std::ldexp(1.0, std::max(std::ilogb(largest), -1022));
    for (T& element : columns.elements()) element *= 1 / scale;
  }
};

template <typename Value, typename Less>
std::vector<size_t> sortValues(std::vector<Value>& values, Less less) {
  std::vector<size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) { return less(values[a], values[b]); });
  const std::vector<Value> unsorted = values;
  for (size_t index = 0; index < order.size(); ++index) values[index] = unsorted[order[index]];
  return order;
}

template <typename T>
void reorderColumns(View<T> matrix, const std::vector<size_t>& order) {
  std::vector<T> before(order.size());
  for (size_t row = 0; row < matrix.rows; ++row) {
    for (size_t column = 0; column < order.size(); ++column) before[column] = matrix.stored(row, column);
    for (size_t column = 0; column < order.size(); ++column) matrix.stored(row, column) = before[order[column]];
  }
}

template <typename T>
void reorderRows(Matrix<T>& matrix, const std::vector<size_t>& order) {
  const Matrix<T> before = matrix;
  for (size_t row = 0; row < order.size(); ++row)
    std::copy_n(before.row(order[row]), before.columns(), matrix.row(row));
}

template <typename T>
Qr<T> solveQr(Problem<T> problem, const Settings& settings) {
  std::optional<Qr<T>> result;
  if (problem.library != nullptr) result = systemQr(*problem.library, problem.columns);
  if (!result) result = builtin::qr(std::move(problem.columns), settings);
  auto& [q, r] = *result;
  for (size_t index = 0; index < r.rows(); ++index) {
    const double sign = std::real(r(index, index)) < 0 ? -1 : 1;
    for (size_t column = index; column < r.columns(); ++column) r(index, column) *= sign * problem.scale;
    for (size_t row = 0; sign < 0 && row < q.rows(); ++row) q(row, index) *= sign;
  }
  return std::move(*result);
}

template <typename T>
Svd<T> solveSvd(Problem<T> problem, builtin::Vectors wanted, const Settings& settings) {
  std::optional<Svd<T>> result;
  if (problem.library != nullptr) result = systemSvd(*problem.library, problem.columns);
  if (!result) result = builtin::svd(problem.columns, wanted, settings);
  const std::vector<size_t> order = sortValues(result->values, std::greater());
  if (wanted != builtin::Vectors::right) reorderColumns(result->u.output(), order);
  if (wanted != builtin::Vectors::left) reorderRows(result->vh, order);
  for (double& value : result->values) value = std::abs(value) * problem.scale;
  return std::move(*result);
}

template <typename T>
HermitianEigen<T> solveHermitian(Problem<T> problem, const Settings& settings) {
  Matrix<T>& matrix = problem.columns;
  for (size_t row = 0; row < matrix.rows(); ++row) {
    for (size_t column = 0; column <= row; ++column) {
      matrix(row, column) = (matrix(row, column) + conjugate(matrix(column, row))) / 2.0;
      matrix(column, row) = conjugate(matrix(row, column));
    }
  }
  std::optional<HermitianEigen<T>> result;
  if (problem.library != nullptr) result = systemHermitianEigen(*problem.library, matrix);
  if (!result) result = builtin::hermitianEigen(matrix, settings);
  reorderColumns(result->vectors.output(), sortValues(result->values, std::less()));
  for (double& value : result->values) value *= problem.scale;
  return std::move(*result);
}

GeneralEigen solveGeneral(Problem<Complex> problem, const Settings& settings) {
  std::optional<GeneralEigen> result;
  if (problem.library != nullptr) result = systemGeneralEigen(*problem.library, problem.columns);
  if (!result) result = builtin::generalEigen(std::move(problem.columns), settings);
  const auto less = [](Complex a, Complex b) { return std::pair(a.real(), a.imag()) < std::pair(b.real(), b.imag()); };
  reorderColumns(result->vectors.output(), sortValues(result->values, less));
  for (Complex& value : result->values) value *= problem.scale;
  return std::move(*result);
}

}  // namespace

template <typename T>
Qr<T> qr(View<const T> matrix, Settings settings) {
  if (matrix.rows == 0 || matrix.columns == 0) return {Matrix<T>(matrix.rows, 0), Matrix<T>(0, matrix.columns)};
  auto [q, r] = solveQr(Problem<Wide<T>>(matrix, settings), settings);
  return {converted<T>(std::move(q)), converted<T>(std::move(r))};
}

template <typename T>
Svd<T> svd(View<const T> matrix, Settings settings) {
  if (matrix.rows == 0 || matrix.columns == 0) return {Matrix<T>(matrix.rows, 0), {}, Matrix<T>(0, matrix.columns)};
  const bool isWide = matrix.rows < matrix.columns;
  Problem<Wide<T>> problem(isWide ? matrix.transposed() : matrix, settings);
  auto [u, values, vh] = solveSvd(std::move(problem), builtin::Vectors::both, settings);
  if (isWide) return {Matrix<T>(vh.transposed()), std::move(values), Matrix<T>(u.transposed())};
  return {converted<T>(std::move(u)), std::move(values), converted<T>(std::move(vh))};
}

RightSvd rightSvd(View<const Complex> matrix, Settings settings) {
  const bool isWide = matrix.rows < matrix.columns;
  Problem<Complex> problem(isWide ? matrix.transposed() : matrix, settings);
  auto [u, values, vh] =
      solveSvd(std::move(problem), isWide ? builtin::Vectors::left : builtin::Vectors::right, settings);
  return {std::move(values), isWide ? Matrix<Complex>(u.transposed()) : std::move(vh)};
}

template <typename T>
HermitianEigen<T> hermitianEigen(View<const T> matrix, Settings settings) {
  requireArgument(matrix.rows == matrix.columns, "Only a square matrix has eigenvalues.");
  if (matrix.rows == 0) return {};
  auto [values, vectors] = solveHermitian(Problem<Wide<T>>(matrix, settings), settings);
  return {std::move(values), converted<T>(std::move(vectors))};
}

template <typename T>
GeneralEigen generalEigen(View<const T> matrix, Settings settings) {
  requireArgument(matrix.rows == matrix.columns, "Only a square matrix has eigenvalues.");
  if (matrix.rows == 0) return {};
  return solveGeneral(Problem<Complex>(matrix, settings, kLeastSizeForSystemsGeneralEigen), settings);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define KETWORK_INSTANTIATE(T)                                        \
  template Qr<T> qr(View<const T>, Settings);                         \
  template Svd<T> svd(View<const T>, Settings);                       \
  template HermitianEigen<T> hermitianEigen(View<const T>, Settings); \
  template GeneralEigen generalEigen(View<const T>, Settings)
// NOLINTEND(bugprone-macro-parentheses)

KETWORK_INSTANTIATE(float);
KETWORK_INSTANTIATE(double);
KETWORK_INSTANTIATE(std::complex<float>);
KETWORK_INSTANTIATE(Complex);

}  // namespace ketwork::linalg
