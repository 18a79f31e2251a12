#pragma once

#include <functional>

#include "chemistry/matrices.h"

namespace ketwork::chemistry {

struct Eigenpair {
  double value;
  Vector vector;
};

/// How many vectors of the problem's length `lowestEigenpair` holds at most.
size_t davidsonVectors(double length);

/// Davidson's method for a symmetric operator. It stops when the residual is shorter than `tolerance`.
Eigenpair lowestEigenpair(const std::function<Vector(const Vector&)>& apply, const Vector& diagonal, Vector guess,
                          double tolerance);

}  // namespace ketwork::chemistry
