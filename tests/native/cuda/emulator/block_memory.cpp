#include "emulator/block_memory.h"

#include <link.h>

#include <algorithm>
#include <cstring>
#include <span>

namespace ketwork::emulator {
namespace {

struct Module {
  Allocation image;
  Allocation threadLocals;
};

Allocation rangeOf(const void* memory, size_t bytes) {
  const auto begin = reinterpret_cast<uintptr_t>(memory);
  return {begin, begin + bytes};
}

/// Stops the walk over the process's modules at the one that holds this code.
int visitModule(dl_phdr_info* info, size_t /*size*/, void* result) {
  Module found{{UINTPTR_MAX, 0}, {}};
  for (const auto& segment : std::span(info->dlpi_phdr, info->dlpi_phnum)) {
    if (segment.p_type == PT_TLS) found.threadLocals = rangeOf(info->dlpi_tls_data, segment.p_memsz);
    if (segment.p_type != PT_LOAD) continue;
    found.image.begin = std::min(found.image.begin, info->dlpi_addr + segment.p_vaddr);
    found.image.end = std::max(found.image.end, info->dlpi_addr + segment.p_vaddr + segment.p_memsz);
  }
  if (!found.image.holds(reinterpret_cast<uintptr_t>(&visitModule), 1)) return 0;
  *static_cast<Module*>(result) = found;
  return 1;
}

std::string outOfBounds(const char* what, const Allocation& allocation, uintptr_t address) {
  return "out of bounds, at offset " + std::to_string(static_cast<intptr_t>(address - allocation.begin)) + " of " +
         what + " of " + std::to_string(allocation.end - allocation.begin) + " bytes";
}

}  // namespace

void BlockMemory::locateModule() {
  // Using a thread-local variable also makes the loader allocate them, which it must have done before the walk.
  thread_local Module located;
  if (located.image.end == 0) dl_iterate_phdr(visitModule, &located);
  constants_ = located.image;
  threadLocals_ = located.threadLocals;
  isTouched_.resize(threadLocals_.end - threadLocals_.begin);
}

void BlockMemory::prepare(const Launch& launch, int device) {
  locateModule();
  device_ = device;
  arguments_ = rangeOf(launch.call.get(), launch.callBytes);
  dynamicRange_ = rangeOf(dynamic_.bytes, launch.sharedBytes);
  staticLimit_ = std::min<size_t>(kDefaultSharedBytes, kMaxSharedBytes - launch.sharedBytes);
}

void BlockMemory::startBlock() {
  std::memset(dynamic_.bytes, kGarbage, dynamicRange_.end - dynamicRange_.begin);
  for (const uint32_t offset : touched_) isTouched_[offset] = 0;
  touched_.clear();
}

bool BlockMemory::touchStaticShared(const void* memory, size_t bytes) {
  const size_t first = reinterpret_cast<uintptr_t>(memory) - threadLocals_.begin;
  for (size_t index = 0; index < bytes; ++index) {
    if (isTouched_[first + index] != 0) continue;
    isTouched_[first + index] = 1;
    touched_.push_back(first + index);
    static_cast<uint8_t*>(const_cast<void*>(memory))[index] = kGarbage;
  }
  return touched_.size() <= staticLimit_;
}

std::string BlockMemory::explainRefusal(const void* memory, size_t bytes) const {
  const auto address = reinterpret_cast<uintptr_t>(memory);
  if (threadLocals_.holds(address, bytes)) return "over the limit on static shared memory";
  if (rangeOf(&dynamic_, sizeof dynamic_).holds(address, 1)) {
    return outOfBounds("dynamic shared memory", dynamicRange_, address);
  }
  if (!arena_.holds(address)) return "at a host address, or a wild one";
  const Allocation& allocation = arena_.near(address);
  if (allocation.holds(address, bytes)) return "in the memory of device " + std::to_string(allocation.owner);
  return allocation.end != 0 ? outOfBounds("a buffer", allocation, address) : "out of bounds, or in a freed buffer";
}

}  // namespace ketwork::emulator
