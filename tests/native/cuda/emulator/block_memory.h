#pragma once

#include <cuda_runtime.h>

#include <cstdint>
#include <string>
#include <vector>

#include "emulator/arena.h"
#include "emulator/machine.h"

namespace ketwork::emulator {

/// The memory that a block's threads may use, apart from their own stacks.
class BlockMemory {
 public:
  /// Called on the host thread that will run the blocks.
  void prepare(const Launch& launch, int device);

  /// Turns shared memory to garbage.
  void startBlock();

  void* dynamicShared() { return dynamic_.bytes; }

  bool admit(const void* memory, size_t bytes) {
    const auto address = reinterpret_cast<uintptr_t>(memory);
    if (arena_.holds(address)) {
      const Allocation& allocation = arena_.near(address);
      return allocation.holds(address, bytes) && (allocation.owner == device_ || allocation.owner == kHost);
    }
    if (dynamicRange_.holds(address, bytes) || arguments_.holds(address, bytes)) return true;
    if (threadLocals_.holds(address, bytes)) return touchStaticShared(memory, bytes);
    return constants_.holds(address, bytes);
  }

  /// Why `admit` said no.
  std::string explainRefusal(const void* memory, size_t bytes) const;

 private:
  /// With margins, so that a near miss is never taken for some other memory.
  struct DynamicShared {
    std::byte before[kMaxSharedBytes];
    alignas(16) std::byte bytes[kMaxSharedBytes];
    std::byte after[kMaxSharedBytes];
  };

  bool touchStaticShared(const void* memory, size_t bytes);
  void locateModule();

  const Arena& arena_ = Arena::instance();
  int device_ = 0;
  Allocation arguments_;
  Allocation dynamicRange_;
  /// The addon's own image, which holds constant tables.
  Allocation constants_;
  /// Holds every kernel's `__shared__` variables. A byte turns to garbage when a block first touches it.
  Allocation threadLocals_;
  std::vector<uint8_t> isTouched_;
  std::vector<uint32_t> touched_;
  size_t staticLimit_ = 0;
  DynamicShared dynamic_;
};

}  // namespace ketwork::emulator
