#pragma once

#include <vector>

#include "linalg/linalg.h"

namespace ketwork::linalg {

/// An `Svd` without `u`, which would take about as long again.
struct RightSvd {
  std::vector<double> values;
  Matrix<Complex> vh;
};

/// The matrix must not be empty.
RightSvd rightSvd(View<const Complex> matrix, Settings settings = {});

}  // namespace ketwork::linalg
