#pragma once

// Run-time choice of instruction set. A file given to `ketwork_add_simd_sources` is compiled once for each level, with
// KETWORK_SIMD defined as `baseline`, `avx2` or `avx512`, and puts its code in a namespace of that name:
//
//   namespace ketwork::qec { KETWORK_DECLARE_SIMD(void sweep(Frame& frame);) }     // header
//   namespace ketwork::qec::KETWORK_SIMD { void sweep(Frame& frame) { ... } }      // compiled for each level
//   KETWORK_PICK_SIMD(sweep)(frame);                                               // caller
//
// Such a file must have no dynamic initializer at namespace scope, for that would run on every machine.

#include <cstddef>

namespace ketwork {

enum class SimdLevel { baseline, avx2, avx512 };

/// The best that this processor has.
SimdLevel bestSimdLevel();

/// The level in use: `KETWORK_SIMD` from the environment, or else the best.
SimdLevel simdLevel();

/// The name that the code of the level in use was compiled under.
const char* simdName();

/// The width of a register in the file being compiled.
#if defined(__AVX512F__)
constexpr size_t kVectorBytes = 64;
#elif defined(__AVX2__)
constexpr size_t kVectorBytes = 32;
#else
constexpr size_t kVectorBytes = 16;
#endif

}  // namespace ketwork

#if defined(__x86_64__)

#define KETWORK_DECLARE_SIMD(...) \
  namespace baseline {            \
  __VA_ARGS__                     \
  }                               \
  namespace avx2 {                \
  __VA_ARGS__                     \
  }                               \
  namespace avx512 {              \
  __VA_ARGS__                     \
  }

#define KETWORK_PICK_SIMD(...)                                                  \
  (::ketwork::simdLevel() == ::ketwork::SimdLevel::avx512 ? avx512::__VA_ARGS__ \
   : ::ketwork::simdLevel() == ::ketwork::SimdLevel::avx2 ? avx2::__VA_ARGS__   \
                                                          : baseline::__VA_ARGS__)

#else

#define KETWORK_DECLARE_SIMD(...) \
  namespace baseline {            \
  __VA_ARGS__                     \
  }

#define KETWORK_PICK_SIMD(...) (baseline::__VA_ARGS__)

#endif
