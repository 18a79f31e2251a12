#include "emulator/block.h"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <thread>
#include <utility>

namespace ketwork::emulator {
namespace {

std::string formatMask(unsigned mask) {
  char text[16];
  std::snprintf(text, sizeof text, "0x%08x", mask);
  return text;
}

std::string formatSite(const char* file, int line) {
  return std::string(file) + ":" + std::to_string(line);
}

}  // namespace

uint3 indexIn(dim3 shape, uint64_t number) {
  if (number < shape.x) return {static_cast<unsigned>(number), 0, 0};
  const uint64_t row = number / shape.x;
  return {static_cast<unsigned>(number % shape.x), static_cast<unsigned>(row % shape.y),
          static_cast<unsigned>(row / shape.y)};
}

std::string formatIndex(uint3 index) {
  return "(" + std::to_string(index.x) + ", " + std::to_string(index.y) + ", " + std::to_string(index.z) + ")";
}

void Block::prepare(const Launch& launch, int device, std::function<bool()> onStall) {
  launch_ = &launch;
  onStall_ = std::move(onStall);
  size_ = launch.block.x * launch.block.y * launch.block.z;
  for (unsigned number = 0; number < size_; ++number) {
    threads_[number] = {indexIn(launch.block, number), static_cast<uint16_t>(number)};
  }
  barrier_ = {};
  waitingLanes_ = {};
  memory_.prepare(launch, device);
}

Failure Block::run(uint3 index, bool reversed) {
  index_ = index;
  reversed_ = reversed;
  unfinished_ = size_;
  memory_.startBlock();
  makeAllReady();
  current_ = &popReady();
  current_->fiber = takeFiber();
  running_ = this;
  host_.switchTo(*current_->fiber);
  running_ = nullptr;
  if (failure_.status != cudaSuccess) {
    idleFibers_.clear();
    fibers_.clear();
  }
  return std::exchange(failure_, {});
}

void Block::fiberMain() {
  Block& block = *running_;
  while (true) {
    block.launch_->invoke(block.launch_->call.get());
    block.finishThread();
  }
}

/// Returns when this fiber has been given a thread that has not started.
void Block::finishThread() {
  const bool isLast = --unfinished_ == 0;
  Thread* next = isLast ? nullptr : &popReady();
  Fiber* fiber = std::exchange(current_->fiber, nullptr);
  current_ = next;
  if (next != nullptr && next->fiber == nullptr) {
    next->fiber = fiber;
    return;
  }
  idleFibers_.push_back(fiber);
  fiber->switchTo(next != nullptr ? *next->fiber : host_);
}

/// Returns when the running thread comes to the front of the ready threads.
void Block::suspend() {
  Thread& next = popReady();
  if (&next == current_) return;
  if (next.fiber == nullptr) next.fiber = takeFiber();
  std::exchange(current_, &next)->fiber->switchTo(*next.fiber);
}

Fiber* Block::takeFiber() {
  if (idleFibers_.empty()) {
    fibers_.push_back(std::make_unique<Fiber>(fibers_.size()));
    fibers_.back()->restart(fiberMain);
    return fibers_.back().get();
  }
  Fiber* fiber = idleFibers_.back();
  idleFibers_.pop_back();
  return fiber;
}

void Block::makeAllReady() {
  readyFront_ = 0;
  readyCount_ = size_;
  for (unsigned step = 0; step < size_; ++step) ready_[step] = reversed_ ? size_ - 1 - step : step;
}

void Block::pushFront(uint16_t number) {
  ready_[--readyFront_ % ready_.size()] = number;
  ++readyCount_;
}

Block::Thread& Block::popReady() {
  if (readyCount_ == 0) faultOnDeadlock();
  --readyCount_;
  return threads_[ready_[readyFront_++ % ready_.size()]];
}

int Block::barrier(bool predicate, const char* file, int line) {
  if (barrier_.arrived == 0) barrier_ = {0, 0, file, line};
  if (line != barrier_.line || (file != barrier_.file && std::strcmp(file, barrier_.file) != 0)) {
    fault(cudaErrorLaunchFailure, "threads wait at different barriers, " + formatSite(barrier_.file, barrier_.line) +
                                      " and " + formatSite(file, line));
  }
  barrier_.votes += predicate ? 1 : 0;
  if (++barrier_.arrived == size_) {
    barrierVotes_ = std::exchange(barrier_, {}).votes;
    makeAllReady();
  }
  suspend();
  return barrierVotes_;
}

uint64_t Block::meetInWarp(WarpOperation operation, unsigned mask, uint64_t value, int sourceLane) {
  Thread& thread = *current_;
  if ((mask >> lane() & 1) == 0) {
    fault(cudaErrorLaunchFailure, "the warp mask " + formatMask(mask) + " leaves out its caller");
  }
  thread.operation = operation;
  thread.mask = mask;
  thread.value = value;
  thread.sourceLane = sourceLane;
  unsigned& waiting = waitingLanes_[thread.number / warpSize];
  waiting |= 1U << lane();
  if ((waiting & mask) == mask && releaseWarp(&thread - lane(), mask)) waiting &= ~mask;
  suspend();
  return thread.result;
}

/// Does nothing unless the lanes all wait in the same operation: some may have another one to finish first.
bool Block::releaseWarp(Thread* lanes, unsigned mask) {
  unsigned votes = 0;
  for (unsigned rest = mask; rest != 0; rest &= rest - 1) {
    const int lane = std::countr_zero(rest);
    if (lanes[lane].mask != mask || lanes[lane].operation != current_->operation) return false;
    votes |= static_cast<unsigned>(lanes[lane].value != 0) << lane;
  }
  for (int step = 0; step < warpSize; ++step) {
    const int lane = reversed_ ? step : warpSize - 1 - step;
    if ((mask >> lane & 1) == 0) continue;
    Thread& thread = lanes[lane];
    const uint64_t shuffled = (mask >> thread.sourceLane & 1) != 0 ? lanes[thread.sourceLane].value : ~uint64_t{0};
    thread.result = thread.operation == WarpOperation::kVote ? votes : shuffled;
    pushFront(thread.number);
  }
  return true;
}

void Block::pause() {
  // Once a round, the host gets the processor.
  if (++pauses_ > readyCount_) {
    pauses_ = 0;
    // This is host code, whose accesses are not the block's.
    running_ = nullptr;
    const bool goesOn = onStall_();
    running_ = this;
    if (!goesOn) fault(cudaErrorLaunchFailure, "another block has failed");
    std::this_thread::sleep_for(std::chrono::microseconds(1));
  }
  ready_[(readyFront_ + readyCount_++) % ready_.size()] = current_->number;
  suspend();
}

void Block::faultOnDeadlock() {
  for (unsigned number = 0; number < size_; ++number) {
    if ((waitingLanes_[number / warpSize] >> number % warpSize & 1) == 0) continue;
    fault(cudaErrorLaunchFailure, "not every lane of the warp mask " + formatMask(threads_[number].mask) +
                                      " reaches the same operation in warp " + std::to_string(number / warpSize));
  }
  fault(cudaErrorLaunchFailure, "only " + std::to_string(barrier_.arrived) + " of " + std::to_string(size_) +
                                    " threads reach the barrier at " + formatSite(barrier_.file, barrier_.line));
}

void Block::fault(cudaError_t status, std::string reason) {
  failure_ = {status,
              std::move(reason) + ", in thread " + formatIndex(threadIndex()) + " of block " + formatIndex(index_)};
  current_->fiber->switchTo(host_);
  std::abort();
}

}  // namespace ketwork::emulator
