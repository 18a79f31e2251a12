#pragma once

// A step as the kernels take it: by value, so that a launch needs no upload.

#include <cuda_runtime.h>

#include <cstdint>

#include "tensornet/contraction/step.h"

namespace ketwork::contraction {

/// Offsets into the three tensors.
struct Place {
  uint64_t left;
  uint64_t right;
  uint64_t target;

  __device__ Place operator+(const Place& other) const {
    return {left + other.left, right + other.right, target + other.target};
  }
};

struct DeviceAxis {
  uint64_t extent;
  Place strides;
  /// The extent's logarithm if it is a power of two, and otherwise 0. A GPU divides slowly.
  unsigned shift;
};

/// A run of `Layout::axes`.
struct Group {
  unsigned first;
  unsigned end;
  uint64_t size;
};

struct Layout {
  /// Columns, rows, batch and depth, in that order, so that the first three together are `outputs`.
  DeviceAxis axes[kMaxAxes];
  Group columns;
  Group rows;
  Group batch;
  Group depth;
  Group outputs;
  Place start;
  bool accumulates;

  __device__ Place placeOf(Group group, uint64_t index) const {
    Place place{};
    for (unsigned at = group.first; at < group.end && index > 0; ++at) {
      const DeviceAxis& axis = axes[at];
      const uint64_t rest = axis.shift > 0 ? index >> axis.shift : index / axis.extent;
      const uint64_t digit = index - rest * axis.extent;
      place = place + Place{digit * axis.strides.left, digit * axis.strides.right, digit * axis.strides.target};
      index = rest;
    }
    return place;
  }

  template <typename T>
  __device__ void store(T& target, T value) const {
    target = accumulates ? target + value : value;
  }
};

}  // namespace ketwork::contraction
