#pragma once

#include <deque>

#include "chemistry/matrices.h"

namespace ketwork::chemistry {

/// Pulay's extrapolation: the affine combination of recent trials whose errors cancel best.
class Diis {
 public:
  static constexpr size_t kCapacity = 8;

  Vector extrapolate(Vector trial, Vector error);

 private:
  Vector weights() const;

  std::deque<Vector> trials_;
  std::deque<Vector> errors_;
};

}  // namespace ketwork::chemistry
