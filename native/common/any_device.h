#pragma once

/// Marks a function that both the host and CUDA kernels call, in a header that either compiler may read.
#ifdef __CUDACC__
#define KETWORK_ANY_DEVICE __host__ __device__
#else
#define KETWORK_ANY_DEVICE
#endif
