#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <string>
#include <vector>

namespace ketwork {

/// The width of a cache line, and of the widest SIMD register.
constexpr size_t kAlignment = 64;
constexpr size_t kHugePage = size_t{2} << 20;

/// "1.5 GiB". It takes a double because a refused size can be past 2^64.
std::string formatBytes(double bytes);

bool fitsInMemory(double bytes);

/// Throws `OUT_OF_MEMORY` unless `bytes` fit, saying "`what` needs ..., and ... is available. `cure`".
void requireMemory(double bytes, const std::string& what, const std::string& cure);

/// Aligned memory that starts as zeros. A large buffer costs nothing until a page of it is written.
class ZeroedBuffer {
 public:
  ZeroedBuffer() = default;
  explicit ZeroedBuffer(size_t bytes);

  template <typename T>
  T* as() const {
    return static_cast<T*>(memory_.get());
  }

  size_t bytes() const { return memory_ ? memory_.get_deleter().bytes : 0; }

 private:
  struct Release {
    size_t bytes;
    void operator()(void* memory) const;
  };

  std::unique_ptr<void, Release> memory_;
};

/// Whether this process has given a large `ZeroedBuffer` back to the system.
bool hasReleasedPages();

template <typename T>
struct AlignedAllocator {
  using value_type = T;

  AlignedAllocator() = default;
  template <typename Other>
  explicit AlignedAllocator(const AlignedAllocator<Other>& /*other*/) {}

  T* allocate(size_t count) {
    return static_cast<T*>(::operator new (count * sizeof(T), std::align_val_t{kAlignment}));
  }
  void deallocate(T* memory, size_t /*count*/) { ::operator delete (memory, std::align_val_t{kAlignment}); }
  bool operator==(const AlignedAllocator&) const = default;
};

template <typename T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

}  // namespace ketwork
