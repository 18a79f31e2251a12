#include "emulator/fiber.h"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace ketwork::emulator {

#ifdef KETWORK_USE_UCONTEXT

void Context::switchTo(Context& next) {
  swapcontext(&context_, &next.context_);
}

void Context::prepare(std::byte* stack, size_t bytes, void (*entry)()) {
  getcontext(&context_);
  context_.uc_stack.ss_sp = stack;
  context_.uc_stack.ss_size = bytes;
  context_.uc_link = nullptr;
  makecontext(&context_, entry, 0);
}

#else

// swapcontext saves the signal mask by a system call. This saves only the six registers that a callee must keep.
extern "C" void ketworkSwitchStacks(void** saved, void* next);
asm(R"(
  .pushsection .text
  .globl ketworkSwitchStacks
  .hidden ketworkSwitchStacks
  .type ketworkSwitchStacks, @function
ketworkSwitchStacks:
  .irp name, rbp, rbx, r12, r13, r14, r15
  pushq %\name
  .endr
  movq %rsp, (%rdi)
  movq %rsi, %rsp
  .irp name, r15, r14, r13, r12, rbx, rbp
  popq %\name
  .endr
  ret
  .popsection
)");

void Context::switchTo(Context& next) {
  ketworkSwitchStacks(&stackPointer_, next.stackPointer_);
}

void Context::prepare(std::byte* stack, size_t bytes, void (*entry)()) {
  // The registers, `entry` for the switch to return to, and a null return address that aligns the stack as a call does.
  constexpr size_t kRegisters = 6;
  constexpr size_t kSlots = kRegisters + 2;
  void** frame = reinterpret_cast<void**>(stack + bytes) - kSlots;
  std::fill_n(frame, kSlots, nullptr);
  frame[kRegisters] = reinterpret_cast<void*>(entry);
  stackPointer_ = frame;
}

#endif

Fiber::Fiber(size_t number) : stackBytes_(kMappedBytes - kGuardBytes - number % 64 * 64) {
  void* memory = mmap(nullptr, kMappedBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  mprotect(memory, kGuardBytes, PROT_NONE);
  memory_ = static_cast<std::byte*>(memory);
}

Fiber::~Fiber() {
  munmap(memory_, kMappedBytes);
}

}  // namespace ketwork::emulator
