#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "emulator/include/vector_types.h"

#define __global__
#define __device__
#define __host__
#define __constant__
#define __forceinline__ inline
#define __launch_bounds__(...)
#define __align__(bytes) __attribute__((aligned(bytes)))
// A block runs on one host thread from start to end.
#define __shared__ static thread_local

#define threadIdx (::ketwork::emulator::threadIndex())
#define blockIdx (::ketwork::emulator::blockIndex())
#define blockDim (::ketwork::emulator::blockShape())
#define gridDim (::ketwork::emulator::gridShape())

constexpr int warpSize = 32;

namespace ketwork::emulator {

// None of these changes during a thread's life.
[[gnu::const]] uint3 threadIndex() noexcept;
[[gnu::const]] uint3 blockIndex() noexcept;
[[gnu::const]] uint3 blockShape() noexcept;
[[gnu::const]] uint3 gridShape() noexcept;
[[gnu::const]] int lane() noexcept;
[[gnu::const]] void* dynamicSharedMemory() noexcept;

/// Returns the number of threads that gave `true`.
int barrier(bool predicate, const char* file, int line) noexcept;

enum class WarpOperation : uint8_t { kSync, kShuffle, kVote };

/// A shuffle returns the value of `sourceLane`; a vote returns a bit for each lane whose value is not zero.
uint64_t meetInWarp(WarpOperation operation, unsigned mask, uint64_t value, int sourceLane) noexcept;

/// Reads lane `position` of the caller's group of `width` lanes, or the caller's own value if there is no such lane.
template <typename T>
T shuffleInGroup(unsigned mask, T value, int position, int width) {
  static_assert(std::is_arithmetic_v<T> && sizeof(T) <= sizeof(uint64_t));
  const int source = position >= 0 && position < width ? (lane() & -width) + position : lane();
  uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof(T));
  bits = meetInWarp(WarpOperation::kShuffle, mask, bits, source);
  std::memcpy(&value, &bits, sizeof(T));
  return value;
}

/// Replaces `*address` by `change(*address)` in one step, and returns the old value.
template <typename T, typename Change>
T updateAtomically(T* address, Change change) {
  T old;
  __atomic_load(address, &old, __ATOMIC_RELAXED);
  while (true) {
    T next = change(old);
    if (__atomic_compare_exchange(address, &old, &next, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED)) return old;
  }
}

}  // namespace ketwork::emulator

inline int __syncthreads_count(int predicate, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
  return ketwork::emulator::barrier(predicate != 0, file, line);
}

inline void __syncthreads(const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
  __syncthreads_count(0, file, line);
}

inline int __syncthreads_or(int predicate, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
  return __syncthreads_count(predicate, file, line) != 0;
}

inline int __syncthreads_and(int predicate, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
  return __syncthreads_count(!predicate, file, line) == 0;
}

inline void __syncwarp(unsigned mask = 0xffffffff) {
  ketwork::emulator::meetInWarp(ketwork::emulator::WarpOperation::kSync, mask, 0, 0);
}

inline unsigned __ballot_sync(unsigned mask, int predicate) {
  return ketwork::emulator::meetInWarp(ketwork::emulator::WarpOperation::kVote, mask, predicate != 0, 0);
}

inline int __any_sync(unsigned mask, int predicate) {
  return __ballot_sync(mask, predicate) != 0;
}

inline int __all_sync(unsigned mask, int predicate) {
  return __ballot_sync(mask, predicate) == mask;
}

template <typename T>
T __shfl_sync(unsigned mask, T value, int sourceLane, int width = warpSize) {
  return ketwork::emulator::shuffleInGroup(mask, value, sourceLane & (width - 1), width);
}

template <typename T>
T __shfl_up_sync(unsigned mask, T value, unsigned distance, int width = warpSize) {
  const int position = ketwork::emulator::lane() % width - static_cast<int>(distance);
  return ketwork::emulator::shuffleInGroup(mask, value, position, width);
}

template <typename T>
T __shfl_down_sync(unsigned mask, T value, unsigned distance, int width = warpSize) {
  const int position = ketwork::emulator::lane() % width + static_cast<int>(distance);
  return ketwork::emulator::shuffleInGroup(mask, value, position, width);
}

/// A group may read from an earlier group, but not from a later one.
template <typename T>
T __shfl_xor_sync(unsigned mask, T value, int laneMask, int width = warpSize) {
  const int lane = ketwork::emulator::lane();
  const int source = lane ^ laneMask;
  return ketwork::emulator::shuffleInGroup(mask, value, source <= (lane | (width - 1)) ? source : lane, warpSize);
}

/// Lets the block's other threads run, so every loop that polls must call it.
void __nanosleep(unsigned nanoseconds);

void __threadfence_block();
void __threadfence();
void __threadfence_system();
[[noreturn]] void __trap();

template <typename T>
T __ldg(const T* address) {
  return *address;
}

template <typename T>
T atomicAdd(T* address, std::type_identity_t<T> value) {
  return ketwork::emulator::updateAtomically(address, [value](T old) { return old + value; });
}

template <typename T>
T atomicSub(T* address, std::type_identity_t<T> value) {
  return __atomic_fetch_sub(address, value, __ATOMIC_RELAXED);
}

template <typename T>
T atomicAnd(T* address, std::type_identity_t<T> value) {
  return __atomic_fetch_and(address, value, __ATOMIC_RELAXED);
}

template <typename T>
T atomicOr(T* address, std::type_identity_t<T> value) {
  return __atomic_fetch_or(address, value, __ATOMIC_RELAXED);
}

template <typename T>
T atomicXor(T* address, std::type_identity_t<T> value) {
  return __atomic_fetch_xor(address, value, __ATOMIC_RELAXED);
}

template <typename T>
T atomicMin(T* address, std::type_identity_t<T> value) {
  return ketwork::emulator::updateAtomically(address, [value](T old) { return std::min(old, value); });
}

template <typename T>
T atomicMax(T* address, std::type_identity_t<T> value) {
  return ketwork::emulator::updateAtomically(address, [value](T old) { return std::max(old, value); });
}

template <typename T>
T atomicExch(T* address, std::type_identity_t<T> value) {
  return ketwork::emulator::updateAtomically(address, [value](T /*old*/) { return value; });
}

template <typename T>
T atomicCAS(T* address, std::type_identity_t<T> expected, std::type_identity_t<T> value) {
  return ketwork::emulator::updateAtomically(address, [=](T old) { return old == expected ? value : old; });
}
