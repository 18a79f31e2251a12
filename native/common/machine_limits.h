#pragma once

#include <cstdint>

// What this process may use. On Linux, the limits of its control group and of that group's ancestors count.
namespace ketwork {

int usableCores();

/// The size of the second-level cache, or a typical one where the system does not tell.
uint64_t coreCacheBytes();

/// Bytes, however many of them are in use.
uint64_t totalMemory();

/// Lowers `totalMemory`, so that a test can reach the refusals without filling the machine.
void setMemoryCeiling(uint64_t bytes);

/// Bytes that can be had now, caches that the system would drop included.
uint64_t availableMemory();

}  // namespace ketwork
