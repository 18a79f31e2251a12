#include "common/simd.h"

#include <cstdlib>
#include <string>

#include "common/error.h"

namespace ketwork {

KETWORK_DECLARE_SIMD(const char* compiledName();)

namespace {

SimdLevel levelNamed(const std::string& name) {
  if (name == "baseline") return SimdLevel::baseline;
  if (name == "avx2") return SimdLevel::avx2;
  if (name == "avx512") return SimdLevel::avx512;
  throw Error("INVALID_OPTION", "KETWORK_SIMD is \"" + name + "\"; set it to baseline, avx2 or avx512, or unset it.");
}

SimdLevel chooseLevel() {
  const char* name = std::getenv("KETWORK_SIMD");
  if (name == nullptr || *name == '\0') return bestSimdLevel();
  const SimdLevel level = levelNamed(name);
  if (level > bestSimdLevel()) {
    throw Error("UNAVAILABLE",
                "KETWORK_SIMD asks for " + std::string(name) + ", which this processor lacks; unset it.");
  }
  return level;
}

}  // namespace

SimdLevel bestSimdLevel() {
#if defined(__x86_64__)
  const bool hasAvx2 =
      __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
  const bool hasAvx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                         __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
  if (hasAvx2) return hasAvx512 ? SimdLevel::avx512 : SimdLevel::avx2;
#endif
  return SimdLevel::baseline;
}

SimdLevel simdLevel() {
  static const SimdLevel level = chooseLevel();
  return level;
}

const char* simdName() {
  return KETWORK_PICK_SIMD(compiledName)();
}

}  // namespace ketwork
