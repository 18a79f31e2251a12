#include "statevector/sliced/slicing.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "common/memory.h"

namespace ketwork::statevector {
namespace {

/// Each further bit doubles the times that the GPU is refilled for one round of gates.
constexpr int kMostMigrationBits = 6;

}  // namespace

Partition Slicing::partitionFor(int64_t numQubits, Precision precision) const {
  const int allDeviceBits = std::countr_zero(devices.size());
  // A slice keeps at least one qubit.
  const int deviceBits = static_cast<int>(std::clamp<int64_t>(numQubits - 1 - ranks.bits(), 0, allDeviceBits));
  const int64_t shareBits = std::max(std::min<int64_t>(numQubits, 1), numQubits - ranks.bits() - deviceBits);
  const double shareBytes = static_cast<double>(amplitudeBytes(precision)) * std::exp2(static_cast<double>(shareBits));

  int migrationBits = 0;
  const auto sliceBytes = [&] { return std::ldexp(shareBytes, -migrationBits); };
  while (sliceBytes() > deviceBytes && migrationBits < std::min<int64_t>(kMostMigrationBits, shareBits - 1)) {
    ++migrationBits;
  }
  if (numQubits > kMaxQubits || sliceBytes() > deviceBytes ||
      std::ldexp(shareBytes - sliceBytes(), deviceBits) > hostBytes) {
    const std::string room =
        engine.isOnHost ? formatBytes(deviceBytes)
                        : formatBytes(deviceBytes) + " on each GPU and " + formatBytes(hostBytes) + " in host memory";
    throw Error("OUT_OF_MEMORY", "A state vector of " + std::to_string(numQubits) + " qubits needs " +
                                     formatBytes(std::ldexp(shareBytes, deviceBits)) + " on each of " +
                                     std::to_string(ranks.size()) + " rank(s), which may use " + room +
                                     ". Use more ranks, fewer qubits or single precision.");
  }

  std::vector<int> ownLevels(migrationBits, migrationLevel);
  ownLevels.insert(ownLevels.end(), levels.begin(), levels.begin() + deviceBits);
  ownLevels.insert(ownLevels.end(), levels.begin() + allDeviceBits, levels.end());
  return {static_cast<int>(numQubits), static_cast<int>(shareBits) - migrationBits, migrationBits, deviceBits,
          ownLevels};
}

}  // namespace ketwork::statevector
