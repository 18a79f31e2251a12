#include "common/memory.h"

#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstdio>
#include <cstring>

#include "common/error.h"
#include "common/machine_limits.h"
#include "common/rounding.h"

namespace ketwork {
namespace {

#ifdef __SANITIZE_ADDRESS__
// The sanitizer guards the ends of what the heap gives out, and not of a mapping.
constexpr size_t kSmallestMapping = size_t{64} << 20;
#else
constexpr size_t kSmallestMapping = kHugePage;
#endif
// Asking the system what is free takes longer than a small job does.
constexpr double kAlwaysFits = 8 << 20;

// Pages that we have mapped and not yet written look free to the system, so we keep our own account as well.
std::atomic<uint64_t> mappedBytes = 0;
std::atomic<bool> hasUnmapped = false;

double freeBytes() {
  const uint64_t unpromised = totalMemory() - std::min(totalMemory(), mappedBytes.load());
  return static_cast<double>(std::min(availableMemory(), unpromised));
}

size_t wholeHugePages(size_t bytes) {
  return roundedUp(bytes, kHugePage);
}

/// Maps one huge page too many and trims the ends, since huge pages need aligned addresses.
void* mapHugePages(size_t length) {
  void* mapping = mmap(nullptr, length + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<uintptr_t>(mapping);
  const size_t head = wholeHugePages(address) - address;
  char* start = static_cast<char*>(mapping) + head;
  if (head > 0) munmap(mapping, head);
  munmap(start + length, kHugePage - head);
#ifdef MADV_HUGEPAGE
  madvise(start, length, MADV_HUGEPAGE);
#endif
  mappedBytes += length;
  return start;
}

void* allocateZeros(size_t bytes) {
  if (bytes >= kSmallestMapping) return mapHugePages(wholeHugePages(bytes));
  return std::memset(::operator new (bytes, std::align_val_t{kAlignment}), 0, bytes);
}

}  // namespace

std::string formatBytes(double bytes) {
  constexpr const char* kUnits[] = {"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
  size_t unit = 0;
  for (; bytes >= 1024 && unit + 1 < std::size(kUnits); ++unit) bytes /= 1024;
  char text[32];
  std::snprintf(text, sizeof text, "%.4g %s", bytes, kUnits[unit]);
  return text;
}

bool fitsInMemory(double bytes) {
  return bytes <= kAlwaysFits || bytes <= freeBytes();
}

void requireMemory(double bytes, const std::string& what, const std::string& cure) {
  if (fitsInMemory(bytes)) return;
  throw Error("OUT_OF_MEMORY",
              what + " needs " + formatBytes(bytes) + ", and " + formatBytes(freeBytes()) + " is available. " + cure);
}

ZeroedBuffer::ZeroedBuffer(size_t bytes) : memory_(allocateZeros(bytes), Release{bytes}) {}

void ZeroedBuffer::Release::operator()(void* memory) const {
  if (bytes < kSmallestMapping) {
    ::operator delete (memory, std::align_val_t{kAlignment});
    return;
  }
  munmap(memory, wholeHugePages(bytes));
  mappedBytes -= wholeHugePages(bytes);
  hasUnmapped = true;
}

bool hasReleasedPages() {
  return hasUnmapped;
}

}  // namespace ketwork
