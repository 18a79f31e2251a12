#include "emulator/arena.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <new>

#include "emulator/machine.h"

namespace ketwork::emulator {

Arena& Arena::instance() {
  static auto* const arena = new Arena;
  return *arena;
}

Arena::Arena() : granules_(2 * kHalfBytes / kGranuleBytes) {
  void* memory = mmap(nullptr, 2 * kHalfBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  memory_ = static_cast<std::byte*>(memory);
  if (mprotect(memory_ + kHalfBytes, kHalfBytes, PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
}

Arena::Access::Access() {
  Arena& arena = instance();
  const std::lock_guard lock(arena.mutex_);
  if (arena.accessors_++ == 0) arena.protect();
}

Arena::Access::~Access() {
  Arena& arena = instance();
  const std::lock_guard lock(arena.mutex_);
  if (--arena.accessors_ == 0) arena.protect();
}

void Arena::protect() {
  mprotect(memory_, deviceExtent_, accessors_ > 0 ? PROT_READ | PROT_WRITE : PROT_NONE);
}

size_t Arena::findRoom(size_t from, size_t bytes) const {
  size_t offset = from + kGranuleBytes;
  for (auto next = taken_.lower_bound(offset); next != taken_.end() && next->first < offset + bytes; ++next) {
    offset = next->first + next->second;
  }
  return offset;
}

void Arena::mark(const Allocation& range, const Allocation& value) {
  for (uintptr_t address = range.begin; address < range.end; address += kGranuleBytes) {
    granules_[(address - base()) / kGranuleBytes] = value;
  }
}

void* Arena::allocate(int owner, size_t bytes, size_t capacity) {
  const Access access;
  const std::lock_guard lock(mutex_);
  if (bytes > capacity || held_[owner] > capacity - bytes) return nullptr;
  const size_t length = (bytes + kGranuleBytes - 1) / kGranuleBytes * kGranuleBytes + kGranuleBytes;
  const size_t half = owner == kHost ? kHalfBytes : 0;
  const size_t offset = findRoom(half, length);
  if (offset + length > half + kHalfBytes) return nullptr;
  if (owner != kHost && offset + length > deviceExtent_) {
    deviceExtent_ = offset + length;
    protect();
  }
  taken_[offset] = length;
  held_[owner] += bytes;
  const Allocation allocation{base() + offset, base() + offset + bytes, owner};
  mark(allocation, allocation);
  return std::memset(memory_ + offset, kGarbage, bytes);
}

void Arena::release(const Allocation& allocation) {
  const std::lock_guard lock(mutex_);
  const size_t offset = allocation.begin - base();
  held_[allocation.owner] -= allocation.end - allocation.begin;
  mark(allocation, {});
  madvise(memory_ + offset, taken_[offset], MADV_DONTNEED);
  quarantine_.push_back(offset);
  if (quarantine_.size() > kQuarantined) {
    taken_.erase(quarantine_.front());
    quarantine_.pop_front();
  }
}

size_t Arena::bytesHeldBy(int owner) {
  const std::lock_guard lock(mutex_);
  return held_[owner];
}

}  // namespace ketwork::emulator
