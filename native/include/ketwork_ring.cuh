// A ring of the `shared-memory` transport, for a CUDA kernel to use in place. It needs nothing else of Ketwork's.
// docs/transports.md has the layout, of which this is version 1.
#pragma once

#include <cuda_runtime.h>

#include <cstddef>
#include <cstdint>

namespace ketwork {

/// One end of a ring, passed to a kernel by value. One thread at a time may send, or release.
struct Ring {
  static constexpr size_t kSentWord = 5;
  static constexpr size_t kReleasedWord = 32;
  static constexpr size_t kFirstSlotWord = 64;

  /// The ring's address for the device, from `cudaHostRegister` and `cudaHostGetDevicePointer`.
  volatile uint32_t* words = nullptr;
  uint32_t capacity = 0;
  uint32_t slots = 0;
  uint32_t slotWords = 0;
  uint32_t packetWords = 0;

  /// Reads the shape of a ring of `length` words on the host. It has a capacity of 0 if that makes no sense.
  static Ring describe(const int32_t* host, size_t length) {
    if (length < kFirstSlotWord) return {};
    const auto field = [host](size_t word) { return static_cast<uint32_t>(host[word]); };
    const Ring ring{nullptr, field(1), field(2), field(3), field(4)};
    const bool fits = uint64_t{ring.slots} * ring.slotWords <= length - kFirstSlotWord;
    const bool wraps = ring.capacity <= ring.slots && (ring.slots & (ring.slots - 1)) == 0;
    return fits && wraps && ring.packetWords < ring.slotWords ? ring : Ring{};
  }

  /// Whether `count` packets wait, from 1 to `capacity`. A loop that polls this should call `__nanosleep`.
  __device__ bool has(uint32_t count) const {
    const uint32_t last = words[kReleasedWord] + count;
    if (slot(last - 1)[0] != last) return false;
    __threadfence_system();
    return true;
  }

  /// The words of a packet that waits; 0 is the oldest.
  __device__ const volatile int32_t* packet(uint32_t index) const { return payload(words[kReleasedWord] + index); }

  /// Gives the oldest packets' room back to the sender.
  __device__ void release(uint32_t count) const {
    __threadfence_system();
    words[kReleasedWord] = words[kReleasedWord] + count;
  }

  __device__ bool hasRoom() const {
    if (words[kSentWord] - words[kReleasedWord] >= capacity) return false;
    __threadfence_system();
    return true;
  }

  /// Where to write the next packet, once `hasRoom`.
  __device__ volatile int32_t* draft() const { return payload(words[kSentWord]); }

  __device__ void send() const {
    const uint32_t sent = words[kSentWord] + 1;
    __threadfence_system();
    slot(sent - 1)[0] = sent;
    words[kSentWord] = sent;
  }

 private:
  __device__ volatile uint32_t* slot(uint32_t number) const {
    return words + kFirstSlotWord + size_t{number & (slots - 1)} * slotWords;
  }

  __device__ volatile int32_t* payload(uint32_t number) const {
    return reinterpret_cast<volatile int32_t*>(slot(number) + 1);
  }
};

}  // namespace ketwork
