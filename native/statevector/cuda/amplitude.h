#pragma once

#include "common/cuda/complex.h"
#include "statevector/gate.h"

namespace ketwork::statevector::gpu {

template <typename Real>
using Amplitude = cuda::Complex<Real>;

}  // namespace ketwork::statevector::gpu
