#include <algorithm>
#include <memory>

#include "common/error.h"
#include "common/memory.h"
#include "common/rounding.h"
#include "common/thread_pool.h"
#include "linalg/builtin/kernels.h"
#include "linalg/linalg.h"
#include "linalg/system/lapack.h"

namespace ketwork::linalg {
namespace {

// Work is counted in real multiply-adds.
constexpr double kLeastWorkOfTask = 5e5;
constexpr double kLeastWorkForSystem = 1e8;
constexpr size_t kWantedTasks = 16;
constexpr size_t kMostRows = 1024;
/// A tile packs its part of `b` once, so it needs rows enough to pay for that.
constexpr size_t kFewestRows = 64;
constexpr size_t kLeastDepthOfPart = 1024;
constexpr size_t kLargestSplitResult = 128 * 128;

void* threadWorkspace() {
  struct alignas(kAlignment) Workspace {
    std::byte bytes[kPackedBytes];
  };
  thread_local const auto workspace = std::make_unique_for_overwrite<Workspace>();
  return workspace.get();
}

template <typename T>
struct Product {
  View<const T> a;
  View<const T> b;
  View<T> c;
  T alpha;
  bool accumulate;
  const SystemLibrary* library;

  double work() const { return (kIsComplex<T> ? 4.0 : 1.0) * c.rows * c.columns * a.columns; }

  void runOnThisThread() const {
    if (library != nullptr && systemMultiply(*library, a, b, c, alpha, accumulate)) return;
    KETWORK_PICK_SIMD(productKernel<T>)(a, b, c, alpha, accumulate, threadWorkspace());
  }
};

template <typename T>
void runByTiles(const Product<T>& whole, const Settings& settings) {
  const auto wanted = static_cast<size_t>(std::clamp<double>(whole.work() / kLeastWorkOfTask, 1, kWantedTasks));
  const size_t width = (whole.library != nullptr ? 2 : 1) * kWidthBlockBytes / sizeof(T);
  const size_t across = dividedUp(whole.c.columns, width);
  const size_t evenShare = dividedUp(whole.c.rows, dividedUp(wanted, across));
  const size_t height = std::clamp(roundedUp(evenShare, 8), kFewestRows, kMostRows);
  const size_t down = dividedUp(whole.c.rows, height);
  parallelFor(down * across, [&](size_t index) {
    settings.throwIfCancelled();
    const size_t row = index % down * height;
    const size_t column = index / down * width;
    Product<T> tile = whole;
    tile.a = whole.a.rowRange(row, std::min(height, whole.c.rows - row));
    tile.b = whole.b.columnRange(column, std::min(width, whole.c.columns - column));
    tile.c = whole.c.block(row, column, tile.a.rows, tile.b.columns);
    tile.runOnThisThread();
  });
}

template <typename T>
void store(View<const T> source, View<T> target, bool accumulate) {
  for (size_t row = 0; row < target.rows; ++row) {
    for (size_t column = 0; column < target.columns; ++column) {
      T& element = target.stored(row, column);
      element = accumulate ? element + source.stored(row, column) : source.stored(row, column);
    }
  }
}

/// For a small result of a long sum, which has too few tiles to share out.
template <typename T>
void runByDepth(const Product<T>& whole, const Settings& settings) {
  const size_t depth = std::max(kLeastDepthOfPart, dividedUp(whole.a.columns, kWantedTasks));
  std::vector<Matrix<T>> sums(dividedUp(whole.a.columns, depth), Matrix<T>(whole.c.rows, whole.c.columns));
  parallelFor(sums.size(), [&](size_t index) {
    settings.throwIfCancelled();
    const size_t first = index * depth;
    const size_t count = std::min(depth, whole.a.columns - first);
    const View<const T> a = whole.a.columnRange(first, count);
    Product<T>{a, whole.b.rowRange(first, count), sums[index].output(), whole.alpha, false, whole.library}
        .runOnThisThread();
  });
  for (size_t index = 0; index < sums.size(); ++index) {
    store(sums[index].view(), whole.c, whole.accumulate || index > 0);
  }
}

template <typename T>
void scale(View<T> matrix, T factor) {
  for (size_t row = 0; row < matrix.rows; ++row) {
    for (size_t column = 0; column < matrix.columns; ++column) {
      T& element = matrix.stored(row, column);
      element = factor == T{0} ? T{0} : factor * element;
    }
  }
}

template <typename T>
void run(Product<T> whole, const Settings& settings) {
  whole.library = libraryFor(settings.routines, whole.work() >= kLeastWorkForSystem);
  if (whole.work() < 2 * kLeastWorkOfTask || (whole.library != nullptr && whole.library->keepsOwnThreads())) {
    whole.runOnThisThread();
  } else if (whole.c.rows * whole.c.columns <= kLargestSplitResult && whole.a.columns >= 2 * kLeastDepthOfPart) {
    runByDepth(whole, settings);
  } else {
    runByTiles(whole, settings);
  }
}

}  // namespace

template <typename T>
void multiply(View<const T> a, View<const T> b, View<T> c, std::type_identity_t<T> alpha, std::type_identity_t<T> beta,
              Settings settings) {
  requireArgument(a.columns == b.rows, "The left matrix of a product needs as many columns as the right has rows.");
  requireArgument(c.rows == a.rows && c.columns == b.columns && !c.conjugated,
                  "A product's result has the wrong form.");
  if (c.rows == 0 || c.columns == 0) return;
  const bool accumulate = beta != T{0};
  if (a.columns == 0 || (accumulate && beta != T{1})) scale(c, beta);
  if (a.columns == 0) return;

  if (c.columnStride == 1) {
    run<T>({a, b, c, alpha, accumulate, nullptr}, settings);
  } else if (c.rowStride == 1) {
    run<T>({b.transposed(), a.transposed(), c.transposed(), alpha, accumulate, nullptr}, settings);
  } else {
    Matrix<T> dense(c.rows, c.columns);
    run<T>({a, b, dense.output(), alpha, false, nullptr}, settings);
    store(dense.view(), c, accumulate);
  }
}

using Single = std::complex<float>;
template void multiply<float>(View<const float>, View<const float>, View<float>, float, float, Settings);
template void multiply<double>(View<const double>, View<const double>, View<double>, double, double, Settings);
template void multiply<Single>(View<const Single>, View<const Single>, View<Single>, Single, Single, Settings);
template void multiply<Complex>(View<const Complex>, View<const Complex>, View<Complex>, Complex, Complex, Settings);

}  // namespace ketwork::linalg
