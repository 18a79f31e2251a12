#pragma once

#include <string>

#include "common/error.h"
#include "common/memory.h"
#include "common/progress.h"

namespace ketwork::chemistry {

/// What every step of a calculation answers to.
struct Context {
  Progress& progress;
  /// The most bytes that one step may take.
  double memoryLimit;

  void requireMemory(double bytes, const std::string& what, const std::string& cure) const {
    if (bytes > memoryLimit) {
      throw Error("OUT_OF_MEMORY", what + " needs " + formatBytes(bytes) + ", and the option `memory` allows " +
                                       formatBytes(memoryLimit) + ". " + cure + " Or raise `memory`.");
    }
    ketwork::requireMemory(bytes, what, cure);
  }
};

}  // namespace ketwork::chemistry
