#include "common/simd.h"

namespace ketwork::KETWORK_SIMD {

const char* compiledName() {
  if constexpr (kVectorBytes == 64) return "avx512";
  if constexpr (kVectorBytes == 32) return "avx2";
  return "baseline";
}

}  // namespace ketwork::KETWORK_SIMD
