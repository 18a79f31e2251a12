#pragma once

#include <cstddef>
#include <span>

#include "common/simd.h"
#include "dynamics/cpu/plan.h"
#include "dynamics/device.h"

namespace ketwork::dynamics {

/// What the weights of a channel multiply in this pass: up to two planes, each with a factor that is not zero.
struct Channel {
  size_t count;
  Summand planes[2];
};

/// One plane of an action's result.
struct PlanePass {
  const Plan& plan;
  const Layout& layout;
  const Channel* channels;
  void* out;
  bool accumulates;
};

/// Rows are done in panels of this many, which share each load of a gather's weights.
constexpr size_t kPanelRows = 8;

/// The hot loops of one precision. A range of reals begins and ends at whole cache lines.
struct Kernels {
  size_t vectorBytes;
  void (*combine)(void* out, std::span<const Summand> summands, size_t begin, size_t end);
  double (*squaredError)(std::span<const Summand> summands, const ErrorScale& scale, size_t begin, size_t end);
  /// `imaginaryPlane` is 0 where there is only one plane.
  Complex (*dot)(const void* left, const void* right, size_t imaginaryPlane, size_t begin, size_t end);
  /// Fills these rows of `out`.
  void (*transpose)(const Layout& layout, void* out, const void* in, size_t firstRow, size_t endRow);
  void (*apply)(const PlanePass& pass, size_t firstRow, size_t endRow);
  /// Adds the result of a map from `makeFlatMap` to `out`.
  void (*addFlat)(void* out, const ColumnMap& map, const double* coefficients, const void* in);
};

KETWORK_DECLARE_SIMD(Kernels kernelsFor(bool isSingle);)

}  // namespace ketwork::dynamics
