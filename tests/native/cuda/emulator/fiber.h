#pragma once

#include <cstddef>
#include <cstdint>

#if !defined(__x86_64__) || defined(KETWORK_PORTABLE_FIBERS)
#define KETWORK_USE_UCONTEXT
#include <ucontext.h>
#endif

namespace ketwork::emulator {

/// Where a suspended line of execution goes on.
class Context {
 public:
  /// Saves the caller here and resumes `next`.
  void switchTo(Context& next);

  /// The next switch to this context calls `entry`, which must never return, on the given stack.
  void prepare(std::byte* stack, size_t bytes, void (*entry)());

 private:
#ifdef KETWORK_USE_UCONTEXT
  ucontext_t context_{};
#else
  void* stackPointer_ = nullptr;
#endif
};

/// A context with a stack of its own, which has a guard page below it.
class Fiber : public Context {
 public:
  /// `number` staggers the tops of the stacks, which would otherwise all fall in the same cache sets.
  explicit Fiber(size_t number);
  ~Fiber();
  Fiber(const Fiber&) = delete;
  Fiber& operator=(const Fiber&) = delete;

  void restart(void (*entry)()) { prepare(memory_ + kGuardBytes, stackBytes_, entry); }

  bool holds(uintptr_t address) const { return address - reinterpret_cast<uintptr_t>(memory_) < kMappedBytes; }

 private:
  static constexpr size_t kGuardBytes = size_t{64} << 10;
  static constexpr size_t kMappedBytes = kGuardBytes + (size_t{132} << 10);

  std::byte* memory_;
  size_t stackBytes_;
};

}  // namespace ketwork::emulator
