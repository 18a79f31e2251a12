#pragma once

#include <cuda_runtime.h>

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "emulator/block_memory.h"
#include "emulator/fiber.h"
#include "emulator/machine.h"

namespace ketwork::emulator {

/// The position of item `number` in a block or grid; x runs fastest.
uint3 indexIn(dim3 shape, uint64_t number);
std::string formatIndex(uint3 index);

/// Runs the threads of one block on the calling host thread. Each runs until it ends or has to wait, and a warp runs as
/// far ahead of the others as its barriers allow. A thread that never waits hands its fiber on without a switch.
class Block {
 public:
  /// The block whose code this host thread is running, if any.
  static Block* running() { return running_; }

  /// `onStall` is called whenever all threads that can run have paused, and says whether to go on.
  void prepare(const Launch& launch, int device, std::function<bool()> onStall);
  Failure run(uint3 index, bool reversed);

  // The rest is called by the running thread.
  const Launch& launch() const { return *launch_; }
  uint3 index() const { return index_; }
  uint3 threadIndex() const { return current_->index; }
  int lane() const { return current_->number % warpSize; }
  BlockMemory& memory() { return memory_; }
  bool isOnOwnStack(uintptr_t address) const { return current_->fiber->holds(address); }

  int barrier(bool predicate, const char* file, int line);
  uint64_t meetInWarp(WarpOperation operation, unsigned mask, uint64_t value, int sourceLane);
  void pause();

  /// Abandons the block. Nothing on its threads' stacks is destroyed.
  [[noreturn]] void fault(cudaError_t status, std::string reason);

 private:
  struct Thread {
    uint3 index{};
    uint16_t number = 0;
    WarpOperation operation = WarpOperation::kSync;
    uint8_t sourceLane = 0;
    unsigned mask = 0;
    uint64_t value = 0;
    uint64_t result = 0;
    /// Null before it starts and after it ends.
    Fiber* fiber = nullptr;
  };

  struct Barrier {
    unsigned arrived = 0;
    int votes = 0;
    const char* file = nullptr;
    int line = 0;
  };

  [[noreturn]] static void fiberMain();
  void finishThread();
  void suspend();
  Fiber* takeFiber();
  bool releaseWarp(Thread* lanes, unsigned mask);
  void makeAllReady();
  void pushFront(uint16_t number);
  Thread& popReady();
  [[noreturn]] void faultOnDeadlock();

  static inline constinit thread_local Block* running_ = nullptr;

  Thread* current_ = nullptr;
  const Launch* launch_ = nullptr;
  std::function<bool()> onStall_;
  uint3 index_{};
  bool reversed_ = false;
  unsigned size_ = 0;
  unsigned unfinished_ = 0;
  unsigned pauses_ = 0;
  Barrier barrier_;
  int barrierVotes_ = 0;
  Failure failure_;
  Context host_;
  std::array<Thread, kMaxThreadsPerBlock> threads_;
  /// For each warp, the lanes that wait in a warp operation.
  std::array<unsigned, kMaxThreadsPerBlock / warpSize> waitingLanes_{};
  /// A ring of the threads that can run.
  std::array<uint16_t, kMaxThreadsPerBlock> ready_{};
  unsigned readyFront_ = 0;
  unsigned readyCount_ = 0;
  std::vector<std::unique_ptr<Fiber>> fibers_;
  std::vector<Fiber*> idleFibers_;
  BlockMemory memory_;
};

}  // namespace ketwork::emulator
