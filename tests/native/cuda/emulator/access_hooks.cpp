// `.cu` files are compiled with the instrumentation of the thread sanitizer, which puts a call before every access to
// memory, but are not linked with its library. These functions take the calls, and check each access to the byte.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "emulator/block.h"

namespace {

using ketwork::emulator::Arena;
using ketwork::emulator::Block;

[[noreturn, gnu::cold]] void stopHost(const char* reason) {
  std::fprintf(stderr, "CUDA emulator: host code %s.\n", reason);
  std::abort();
}

[[noreturn, gnu::cold, gnu::noinline]] void refuse(Block& block, const void* memory, size_t bytes, const char* verb) {
  block.fault(cudaErrorIllegalAddress, std::string("a ") + verb + " of " + std::to_string(bytes) + " bytes is " +
                                           block.memory().explainRefusal(memory, bytes));
}

[[noreturn, gnu::cold, gnu::noinline]] void refuseAlignment(Block& block, const char* verb) {
  block.fault(cudaErrorMisalignedAddress, std::string("a ") + verb + " is misaligned");
}

[[gnu::always_inline]] inline void checkAccess(const void* memory, size_t bytes, size_t alignment, const char* verb) {
  const auto address = reinterpret_cast<uintptr_t>(memory);
  Block* block = Block::running();
  if (block == nullptr) {
    if (Arena::instance().isDeviceAddress(address)) stopHost("touched device memory");
    return;
  }
  if (block->isOnOwnStack(address) || bytes == 0) return;
  if (!block->memory().admit(memory, bytes)) refuse(*block, memory, bytes, verb);
  if (address % alignment != 0) refuseAlignment(*block, verb);
}

template <typename T>
T* checked(T* memory) {
  checkAccess(memory, sizeof(T), sizeof(T), "read or write");
  return memory;
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parts of names.

// A 16-byte access may be a pair of doubles, which needs an alignment of only 8.
#define ACCESS_HOOKS(bytes)                                  \
  void __tsan_read##bytes(void* memory) {                    \
    checkAccess(memory, bytes, std::min(bytes, 8), "read");  \
  }                                                          \
  void __tsan_write##bytes(void* memory) {                   \
    checkAccess(memory, bytes, std::min(bytes, 8), "write"); \
  }                                                          \
  void __tsan_unaligned_read##bytes(void* memory) {          \
    checkAccess(memory, bytes, 1, "read");                   \
  }                                                          \
  void __tsan_unaligned_write##bytes(void* memory) {         \
    checkAccess(memory, bytes, 1, "write");                  \
  }

#define UPDATE_HOOK(bits, name, builtin)                                                           \
  uint##bits##_t __tsan_atomic##bits##_##name(uint##bits##_t* memory, uint##bits##_t value, int) { \
    return builtin(checked(memory), value, __ATOMIC_SEQ_CST);                                      \
  }

#define ATOMIC_HOOKS(bits, T)                                                                                        \
  UPDATE_HOOK(bits, exchange, __atomic_exchange_n)                                                                   \
  UPDATE_HOOK(bits, fetch_add, __atomic_fetch_add)                                                                   \
  UPDATE_HOOK(bits, fetch_sub, __atomic_fetch_sub)                                                                   \
  UPDATE_HOOK(bits, fetch_and, __atomic_fetch_and)                                                                   \
  UPDATE_HOOK(bits, fetch_or, __atomic_fetch_or)                                                                     \
  UPDATE_HOOK(bits, fetch_xor, __atomic_fetch_xor)                                                                   \
  T __tsan_atomic##bits##_load(T* memory, int) {                                                                     \
    return __atomic_load_n(checked(memory), __ATOMIC_SEQ_CST);                                                       \
  }                                                                                                                  \
  void __tsan_atomic##bits##_store(T* memory, T value, int) {                                                        \
    __atomic_store_n(checked(memory), value, __ATOMIC_SEQ_CST);                                                      \
  }                                                                                                                  \
  T __tsan_atomic##bits##_compare_exchange_val(T* memory, T expected, T value, int, int) {                           \
    return __sync_val_compare_and_swap(checked(memory), expected, value);                                            \
  }                                                                                                                  \
  int __tsan_atomic##bits##_compare_exchange_strong(T* memory, T* expected, T value, int, int) {                     \
    return __atomic_compare_exchange_n(checked(memory), expected, value, false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST); \
  }                                                                                                                  \
  int __tsan_atomic##bits##_compare_exchange_weak(T* memory, T* expected, T value, int, int) {                       \
    return __tsan_atomic##bits##_compare_exchange_strong(memory, expected, value, 0, 0);                             \
  }

// NOLINTEND(bugprone-macro-parentheses)

extern "C" {

ACCESS_HOOKS(1)
ACCESS_HOOKS(2)
ACCESS_HOOKS(4)
ACCESS_HOOKS(8)
ACCESS_HOOKS(16)

ATOMIC_HOOKS(8, uint8_t)
ATOMIC_HOOKS(16, uint16_t)
ATOMIC_HOOKS(32, uint32_t)
ATOMIC_HOOKS(64, uint64_t)

void __tsan_read_range(void* memory, size_t bytes) {
  checkAccess(memory, bytes, 1, "read");
}

void __tsan_write_range(void* memory, size_t bytes) {
  checkAccess(memory, bytes, 1, "write");
}

void* __tsan_memmove(void* target, void* source, size_t bytes) {
  __tsan_read_range(source, bytes);
  __tsan_write_range(target, bytes);
  return std::memmove(target, source, bytes);
}

void* __tsan_memcpy(void* target, void* source, size_t bytes) {
  return __tsan_memmove(target, source, bytes);
}

void* __tsan_memset(void* target, int byte, size_t bytes) {
  __tsan_write_range(target, bytes);
  return std::memset(target, byte, bytes);
}

void __tsan_atomic_thread_fence(int /*order*/) {
  __threadfence_system();
}

// The compiler calls these too, and there is nothing to check.
void __tsan_init() {}
void __tsan_func_entry(void* /*caller*/) {}
void __tsan_func_exit() {}
void __tsan_vptr_read(void** /*slot*/) {}
void __tsan_vptr_update(void** /*slot*/, void* /*table*/) {}

/// From `-fsanitize=bounds`, for arrays of a declared size. `site` begins with a file name and a line.
void __ubsan_handle_out_of_bounds(void* site, void* index) {
  struct Site {
    const char* file;
    uint32_t line;
  };
  if (Block::running() == nullptr) stopHost("indexed an array out of bounds");
  const auto [file, line] = *static_cast<const Site*>(site);
  Block::running()->fault(cudaErrorIllegalAddress, "index " + std::to_string(reinterpret_cast<intptr_t>(index)) +
                                                       " is out of bounds at " + file + ":" + std::to_string(line));
}

}  // extern "C"
