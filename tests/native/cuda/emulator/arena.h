#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <mutex>
#include <vector>

namespace ketwork::emulator {

/// The owner of pinned memory. Other owners are devices.
constexpr int kHost = -1;

struct Allocation {
  uintptr_t begin = 0;
  uintptr_t end = 0;
  int owner = kHost;

  bool holds(uintptr_t address, size_t bytes) const {
    return address >= begin && address < end && bytes <= end - address;
  }
};

/// One range of addresses for all that CUDA allocates: device memory in the lower half, pinned memory in the upper.
/// Allocations start on a granule and have an empty granule between them, so an address finds its own in one step.
class Arena {
 public:
  static Arena& instance();

  /// Lets the process touch device memory while it lives. At all other times that is a segmentation fault.
  class Access {
   public:
    Access();
    ~Access();
    Access(const Access&) = delete;
    Access& operator=(const Access&) = delete;
  };

  /// Full of garbage; null if the owner would then hold more than `capacity` bytes.
  void* allocate(int owner, size_t bytes, size_t capacity);
  void release(const Allocation& allocation);
  size_t bytesHeldBy(int owner);

  bool holds(uintptr_t address) const { return address - base() < 2 * kHalfBytes; }
  bool isDeviceAddress(uintptr_t address) const { return address - base() < kHalfBytes; }

  /// The allocation on the address's granule, or an empty one. Kernels call this without a lock.
  const Allocation& near(uintptr_t address) const { return granules_[(address - base()) / kGranuleBytes]; }

 private:
  static constexpr size_t kHalfBytes = size_t{16} << 30;
  static constexpr size_t kGranuleBytes = size_t{64} << 10;
  /// The latest frees keep their addresses, so that a use after one of them fails.
  static constexpr size_t kQuarantined = 8;

  Arena();
  uintptr_t base() const { return reinterpret_cast<uintptr_t>(memory_); }
  size_t findRoom(size_t from, size_t bytes) const;
  void mark(const Allocation& range, const Allocation& value);
  void protect();

  std::byte* memory_;
  std::vector<Allocation> granules_;
  std::mutex mutex_;
  /// Offset to length, in whole granules and with the gap.
  std::map<size_t, size_t> taken_;
  std::deque<size_t> quarantine_;
  std::map<int, size_t> held_;
  size_t deviceExtent_ = 0;
  int accessors_ = 0;
};

}  // namespace ketwork::emulator
