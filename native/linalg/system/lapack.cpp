#include "linalg/system/lapack.h"

#include <algorithm>
#include <climits>
#include <cmath>

namespace ketwork::linalg {
namespace {

enum CblasConstant : int { kRowMajor = 101, kAsItIs = 111, kTransposed = 112, kAdjoint = 113 };

/// Workspaces are up to eight times the matrix, and their lengths must fit an int.
constexpr size_t kMostElements = INT_MAX / 10;
/// Fortran takes the length of each text argument after all the others.
constexpr size_t kOneLetter = 1;
/// As the length of a workspace, it asks for the best length.
constexpr int kQuery = -1;

template <typename... Arguments>
void call(const SystemLibrary& library, const char* name, Arguments... arguments) {
  library.routine<void(Arguments...)>(name)(arguments...);
}

struct Layout {
  int form;
  int stride;
};

template <typename T>
std::optional<Layout> layoutOf(View<const T> matrix) {
  if (std::max({matrix.rows, matrix.columns, matrix.rowStride, matrix.columnStride}) > INT_MAX) return {};
  const bool isConjugated = kIsComplex<T> && matrix.conjugated;
  if (matrix.columnStride == 1 && matrix.rowStride >= matrix.columns && !isConjugated) {
    return Layout{kAsItIs, static_cast<int>(matrix.rowStride)};
  }
  if (matrix.rowStride == 1 && matrix.columnStride >= matrix.rows) {
    return Layout{isConjugated ? kAdjoint : kTransposed, static_cast<int>(matrix.columnStride)};
  }
  return {};
}

/// Calls `routine(work, length, info)` to learn the length of its workspace, and again to run. True if it succeeded.
template <typename T, typename Routine>
bool runWithWorkspace(const Routine& routine) {
  T best = 0;
  int info = 0;
  routine(&best, &kQuery, &info);
  if (info != 0) return false;
  const int length = std::max(1, static_cast<int>(std::real(best)));
  std::vector<T> work(length);
  routine(work.data(), &length, &info);
  return info == 0;
}

template <typename T>
bool isFinite(const std::vector<T>& values) {
  return std::all_of(values.begin(), values.end(), [](T value) { return std::isfinite(std::norm(value)); });
}

}  // namespace

template <typename T>
bool systemMultiply(const SystemLibrary& library, View<const T> a, View<const T> b, View<T> c, T alpha,
                    bool accumulate) {
  const std::optional<Layout> left = layoutOf(a);
  const std::optional<Layout> right = layoutOf(b);
  if (!left || !right || c.rowStride < c.columns || c.rowStride > INT_MAX) return false;
  const auto gemm = [&](const char* name, auto scale, auto keep) {
    call(library, name, int{kRowMajor}, left->form, right->form, static_cast<int>(c.rows), static_cast<int>(c.columns),
         static_cast<int>(a.columns), scale, a.data, left->stride, b.data, right->stride, keep, c.data,
         static_cast<int>(c.rowStride));
  };
  constexpr bool kIsSingle = std::is_same_v<RealOf<T>, float>;
  const T beta = accumulate ? 1 : 0;
  if constexpr (kIsComplex<T>) {
    gemm(kIsSingle ? "cblas_cgemm" : "cblas_zgemm", &alpha, &beta);
  } else {
    gemm(kIsSingle ? "cblas_sgemm" : "cblas_dgemm", alpha, beta);
  }
  return true;
}

template <typename T>
std::optional<Qr<T>> systemQr(const SystemLibrary& library, Matrix<T> columns) {
  if (columns.size() > kMostElements) return {};
  const int m = static_cast<int>(columns.columns());
  const int n = static_cast<int>(columns.rows());
  const int k = std::min(m, n);
  std::vector<T> tau(k);
  const auto factor = [&](T* work, const int* length, int* info) {
    call(library, kIsComplex<T> ? "zgeqrf_" : "dgeqrf_", &m, &n, columns.data(), &m, tau.data(), work, length, info);
  };
  if (!runWithWorkspace<T>(factor)) return {};
  Matrix<T> r(columns.transposed().rowRange(0, k));
  for (int row = 1; row < k; ++row) std::fill_n(r.row(row), row, T{0});
  const auto expand = [&](T* work, const int* length, int* info) {
    const char* name = kIsComplex<T> ? "zungqr_" : "dorgqr_";
    call(library, name, &m, &k, &k, columns.data(), &m, tau.data(), work, length, info);
  };
  if (!runWithWorkspace<T>(expand)) return {};
  return Qr<T>{Matrix<T>(columns.transposed().columnRange(0, k)), std::move(r)};
}

template <typename T>
std::optional<Svd<T>> systemSvd(const SystemLibrary& library, Matrix<T> columns) {
  if (columns.size() > kMostElements) return {};
  const int m = static_cast<int>(columns.columns());
  const int n = static_cast<int>(columns.rows());
  // Some of OpenBLAS's kernels read a little past the end of a matrix, so each has a spare row.
  columns.elements().reserve(columns.size() + m + 8);
  Matrix<T> u(n + 1, m);
  Matrix<T> vh(n + 1, n);
  std::vector<double> values(n);
  std::vector<int> integers(8 * values.size());
  std::vector<double> reals(kIsComplex<T> ? values.size() * std::max(5 * n + 7, 2 * m + 2 * n + 1) : 0);
  const bool succeeded = runWithWorkspace<T>([&](T* work, const int* length, int* info) {
    if constexpr (kIsComplex<T>) {
      call(library, "zgesdd_", "S", &m, &n, columns.data(), &m, values.data(), u.data(), &m, vh.data(), &n, work,
           length, reals.data(), integers.data(), info, kOneLetter);
    } else {
      call(library, "dgesdd_", "S", &m, &n, columns.data(), &m, values.data(), u.data(), &m, vh.data(), &n, work,
           length, integers.data(), info, kOneLetter);
    }
  });
  if (!succeeded || !isFinite(values) || !isFinite(u.elements()) || !isFinite(vh.elements())) return {};
  return Svd<T>{Matrix<T>(u.transposed().columnRange(0, n)), std::move(values),
                Matrix<T>(vh.transposed().columnRange(0, n))};
}

template <typename T>
std::optional<HermitianEigen<T>> systemHermitianEigen(const SystemLibrary& library, Matrix<T> columns) {
  if (columns.size() > kMostElements) return {};
  const int n = static_cast<int>(columns.rows());
  const int integerCount = 3 + 5 * n;
  const int realCount = kIsComplex<T> ? 1 + 5 * n + 2 * n * n : 0;
  std::vector<double> values(n);
  std::vector<int> integers(integerCount);
  std::vector<double> reals(realCount);
  const bool succeeded = runWithWorkspace<T>([&](T* work, const int* length, int* info) {
    if constexpr (kIsComplex<T>) {
      call(library, "zheevd_", "V", "L", &n, columns.data(), &n, values.data(), work, length, reals.data(), &realCount,
           integers.data(), &integerCount, info, kOneLetter, kOneLetter);
    } else {
      call(library, "dsyevd_", "V", "L", &n, columns.data(), &n, values.data(), work, length, integers.data(),
           &integerCount, info, kOneLetter, kOneLetter);
    }
  });
  if (!succeeded || !isFinite(values) || !isFinite(columns.elements())) return {};
  return HermitianEigen<T>{std::move(values), Matrix<T>(columns.transposed())};
}

std::optional<GeneralEigen> systemGeneralEigen(const SystemLibrary& library, Matrix<Complex> columns) {
  if (columns.size() > kMostElements) return {};
  const int n = static_cast<int>(columns.rows());
  std::vector<Complex> values(n);
  Matrix<Complex> vectors(n, n);
  std::vector<double> reals(2 * values.size());
  std::vector<double> unusedReals(values.size());
  double* unused = unusedReals.data();
  double unusedNorm = 0;
  int unusedBounds[2] = {};
  Complex noLeftVectors;
  // It only permutes: the scaling that zgeev adds can leave large residuals where a matrix has tiny columns.
  const bool succeeded = runWithWorkspace<Complex>([&](Complex* work, const int* length, int* info) {
    call(library, "zgeevx_", "P", "N", "V", "N", &n, columns.data(), &n, values.data(), &noLeftVectors, &n,
         vectors.data(), &n, &unusedBounds[0], &unusedBounds[1], unused, &unusedNorm, unused, unused, work, length,
         reals.data(), info, kOneLetter, kOneLetter, kOneLetter, kOneLetter);
  });
  if (!succeeded || !isFinite(values) || !isFinite(vectors.elements())) return {};
  return GeneralEigen{std::move(values), Matrix<Complex>(vectors.transposed())};
}

using Single = std::complex<float>;
template bool systemMultiply(const SystemLibrary&, View<const float>, View<const float>, View<float>, float, bool);
template bool systemMultiply(const SystemLibrary&, View<const double>, View<const double>, View<double>, double, bool);
template bool systemMultiply(const SystemLibrary&, View<const Single>, View<const Single>, View<Single>, Single, bool);
template bool systemMultiply(const SystemLibrary&, View<const Complex>, View<const Complex>, View<Complex>, Complex,
                             bool);
template std::optional<Qr<double>> systemQr(const SystemLibrary&, Matrix<double>);
template std::optional<Qr<Complex>> systemQr(const SystemLibrary&, Matrix<Complex>);
template std::optional<Svd<double>> systemSvd(const SystemLibrary&, Matrix<double>);
template std::optional<Svd<Complex>> systemSvd(const SystemLibrary&, Matrix<Complex>);
template std::optional<HermitianEigen<double>> systemHermitianEigen(const SystemLibrary&, Matrix<double>);
template std::optional<HermitianEigen<Complex>> systemHermitianEigen(const SystemLibrary&, Matrix<Complex>);

}  // namespace ketwork::linalg
