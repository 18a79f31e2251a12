#include <atomic>

#include "emulator/block.h"

namespace ketwork::emulator {

uint3 threadIndex() noexcept {
  return Block::running()->threadIndex();
}

uint3 blockIndex() noexcept {
  return Block::running()->index();
}

uint3 blockShape() noexcept {
  return std::bit_cast<uint3>(Block::running()->launch().block);
}

uint3 gridShape() noexcept {
  return std::bit_cast<uint3>(Block::running()->launch().grid);
}

int lane() noexcept {
  return Block::running()->lane();
}

void* dynamicSharedMemory() noexcept {
  return Block::running()->memory().dynamicShared();
}

int barrier(bool predicate, const char* file, int line) noexcept {
  return Block::running()->barrier(predicate, file, line);
}

uint64_t meetInWarp(WarpOperation operation, unsigned mask, uint64_t value, int sourceLane) noexcept {
  return Block::running()->meetInWarp(operation, mask, value, sourceLane);
}

}  // namespace ketwork::emulator

void __nanosleep(unsigned /*nanoseconds*/) {
  ketwork::emulator::Block::running()->pause();
}

void __threadfence_system() {
  std::atomic_thread_fence(std::memory_order_seq_cst);
}

void __threadfence() {
  __threadfence_system();
}

void __threadfence_block() {
  __threadfence_system();
}

void __trap() {
  ketwork::emulator::Block::running()->fault(cudaErrorLaunchFailure, "the kernel trapped");
}
