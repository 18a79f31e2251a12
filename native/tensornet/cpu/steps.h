#pragma once

// Steps on the CPU. No tensor is ever permuted whole: a block that fits in cache is gathered, multiplied and stored.
// How work is cut depends on sizes alone, so no result depends on the number of threads.

#include "common/progress.h"
#include "tensornet/contraction/step.h"

namespace ketwork::contraction {

template <typename T>
struct Tensors {
  const T* left;
  const T* right;
  T* target;

  Tensors shifted(const Offsets& offsets) const {
    return {left + offsets[kLeft], right + offsets[kRight], target + offsets[kTarget]};
  }
};

template <typename T>
void runCopy(const Step& step, Tensors<T> tensors, const Progress& progress);

template <typename T>
void runProduct(const Step& step, Tensors<T> tensors, const Progress& progress);

}  // namespace ketwork::contraction
